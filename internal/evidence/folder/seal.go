package folder

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/profiletext"
	"example.com/egse/internal/evidence/recording"
	"example.com/egse/internal/evidence/report"
)

// staged ends the name of a file that is written but not yet in place.
const staged = ".part"

// seal stages every file, and only then gives them their names. The journal goes last:
// while it is there, the folder counts as unfinished.
func seal(ctx context.Context, dir string, r *evidence.Record, key string, lock *flock.Flock) error {
	path := func(name string) string { return filepath.Join(dir, name) }
	os.Remove(path(reserveFile))
	os.Remove(path(SignatureFile)) // From a sealing that was cut off.
	names, err := stage(path, r)
	if err != nil {
		return fmt.Errorf("%w. Make room, and run egse recover %s", explainWrite(err), dir)
	}
	var unsigned error
	if key != "" {
		if unsigned = sign(ctx, key, path(SumsFile+staged), path(SignatureFile+staged)); unsigned == nil {
			names = append(names, SignatureFile)
		}
	}
	if !slices.Contains(names, SignatureFile) {
		os.Remove(path(SignatureFile + staged))
	}
	for _, name := range names {
		if err := os.Rename(path(name+staged), path(name)); err != nil {
			return err
		}
	}
	syncFolder(dir)
	lock.Close()
	os.Remove(path(lockFile))
	if err := os.Remove(path(journalFile)); err != nil {
		return err
	}
	syncFolder(dir)
	return unsigned
}

func stage(path func(string) string, r *evidence.Record) (names []string, err error) {
	views := map[string]func(io.Writer) error{
		RecordFile: func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", " ")
			return encoder.Encode(r)
		},
		JUnitFile:     r.WriteJUnit,
		ReportFile:    func(w io.Writer) error { return report.WriteHTML(w, r) },
		MatrixFile:    func(w io.Writer) error { return report.WriteMatrix(w, r) },
		DissectorFile: func(w io.Writer) error { return recording.WriteDissector(w, r.Profile) },
	}
	if profile := r.CommissionedProfile(); profile != nil {
		views[ProfileFile] = text(profiletext.Of(profile, nil))
	}
	for _, c := range r.Cases() {
		views[c.ConfigFile()], views[c.PulseFile()] = text(c.Config().TOML()), c.WritePulseList
	}
	names = slices.Sorted(maps.Keys(views))
	var sums strings.Builder
	for _, name := range append([]string{LinksFile}, names...) {
		file := path(name)
		if write := views[name]; write != nil {
			file += staged
			if err := writeFile(file, write); err != nil {
				return nil, err
			}
		}
		sum, err := digest(file)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&sums, "%s  %s\n", sum, name)
	}
	return append(names, SumsFile), writeFile(path(SumsFile+staged), text(sums.String()))
}

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

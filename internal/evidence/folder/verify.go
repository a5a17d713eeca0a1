package folder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Verification is what a check of a folder found.
type Verification struct {
	Files int
	// Problems each name a file that is changed, missing or added.
	Problems []string
	// Unfinished is a run that is still going, or was cut off.
	Unfinished bool
	// Unvouched says why no allowed signer stands behind the folder.
	Unvouched string
	Signed    bool
	// Signer is who signed, or only their key if no signers were allowed.
	Signer string
}

// sumLine is strict, so that no change to the list can go unseen. It admits no name that leads out of the folder.
var sumLine = regexp.MustCompile(`^([0-9a-f]{64})  (\w[\w.-]*)\n$`)

func (v *Verification) problem(kind, name, more string) {
	v.Problems = append(v.Problems, strings.TrimSuffix(fmt.Sprintf("%s: %s (%s)", kind, strings.Trim(fmt.Sprintf("%q", name), `"`), more), " ()"))
}

// readSmall reads a plain file that has no reason to be large.
func readSmall(path string) ([]byte, error) {
	if info, err := os.Lstat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, 1<<20))
}

// Verify checks a folder against its sums, and those against its signature. Allowed is an OpenSSH allowed-signers file, or "".
func Verify(ctx context.Context, dir, allowed string) (v Verification, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return v, err
	}
	sums, err := readSmall(filepath.Join(dir, SumsFile))
	if errors.Is(err, fs.ErrNotExist) {
		if v.Unfinished = unsealed(dir); !v.Unfinished && !holds(dir, RecordFile) && !holds(dir, LinksFile) {
			return v, fmt.Errorf("%s is not an evidence folder: it has no %s or %s", dir, SumsFile, RecordFile)
		}
		v.problem("missing", SumsFile, "")
		return v, nil
	} else if err != nil {
		return v, err
	}
	present := map[string]fs.DirEntry{}
	for _, e := range entries {
		present[e.Name()] = e
	}
	listed := []string{SumsFile, SignatureFile}
	for number, line := range slices.Collect(strings.Lines(string(sums))) {
		parts := sumLine.FindStringSubmatch(line)
		if parts == nil || slices.Contains(listed, parts[2]) {
			v.problem("changed", SumsFile, fmt.Sprint("line ", number+1, " is damaged"))
			continue
		}
		listed, v.Files = append(listed, parts[2]), v.Files+1
		if err := v.checkFile(dir, parts[2], parts[1], present[parts[2]]); err != nil {
			return v, err
		}
	}
	for _, e := range entries {
		if !slices.Contains(listed, e.Name()) {
			v.problem("added", e.Name(), "")
		}
	}
	for _, name := range []string{RecordFile, JUnitFile, ReportFile, LinksFile} {
		if !slices.Contains(listed, name) && present[name] == nil {
			v.problem("missing", name, "and not in "+SumsFile)
		}
	}
	err = v.checkSignature(ctx, filepath.Join(dir, SignatureFile), sums, allowed)
	return v, err
}

func (v *Verification) checkFile(dir, name, sum string, e fs.DirEntry) error {
	if e == nil {
		v.problem("missing", name, "")
	} else if !e.Type().IsRegular() {
		v.problem("changed", name, "it is not a plain file")
	} else if found, err := digest(filepath.Join(dir, name)); err != nil {
		return err
	} else if found != sum {
		v.problem("changed", name, "or its line in "+SumsFile)
	}
	return nil
}

func (v *Verification) checkSignature(ctx context.Context, path string, sums []byte, allowed string) error {
	signature, err := readSmall(path)
	if errors.Is(err, fs.ErrNotExist) {
		if allowed != "" {
			v.Unvouched = "missing: " + SignatureFile
		}
		return nil
	} else if err != nil {
		return err
	}
	if v.Signed = true; !canonical(signature) {
		v.problem("changed", SignatureFile, "it is no SSH signature")
		return nil
	}
	if v.Signer, err = signerOf(ctx, sums, path, allowed); errors.Is(err, errStranger) {
		v.Unvouched = fmt.Sprintf("%s is by %s, which is not among the allowed signers", SignatureFile, v.Signer)
		return nil
	} else if errors.Is(err, errRefused) {
		v.problem("changed", SignatureFile, "or "+SumsFile+"; "+strings.ReplaceAll(err.Error(), "\n", "; "))
		return nil
	}
	return err
}

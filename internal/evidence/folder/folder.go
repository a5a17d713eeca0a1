// Package folder makes, seals, checks and recovers a run's evidence folder.
package folder

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"example.com/egse/internal/evidence"
)

// The files of a folder.
const (
	RecordFile    = "record.json"
	JUnitFile     = "junit.xml"
	ReportFile    = "report.html"
	MatrixFile    = "matrix.csv"
	LinksFile     = "links.pcapng"
	DissectorFile = "links.lua"
	ProfileFile   = "profile.toml" // Only a commissioning leaves one.
	SumsFile      = "SHA256SUMS"
	SignatureFile = SumsFile + ".sig"

	// These exist only until the folder is sealed.
	journalFile = "journal.jsonl"
	reserveFile = "reserve.tmp"
	lockFile    = "lock.tmp"
)

// CheckFree refuses a folder that holds anything, since evidence is never overwritten.
func CheckFree(dir string) error {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err == nil && len(entries) > 0:
		return fmt.Errorf("%s is not empty, and evidence is never overwritten; name a new folder", dir)
	}
	return err
}

// makeDated makes a new folder in the working one, named after the time.
func makeDated(now time.Time) (string, error) {
	name := "evidence-" + now.UTC().Format("20060102T150405Z")
	for dir, n := name, 2; ; dir, n = fmt.Sprint(name, "-", n), n+1 {
		if err := os.Mkdir(dir, 0o777); !errors.Is(err, fs.ErrExist) {
			return dir, err
		}
	}
}

// maxRecord is a hundred times a full campaign's.
const maxRecord = 256 << 20

// ReadRecord reads a folder's record.
func ReadRecord(dir string) (*evidence.Record, error) {
	path := filepath.Join(dir, RecordFile)
	if unsealed(dir) {
		return nil, fmt.Errorf("the run in %s did not finish; when it is no longer going, egse recover seals it", dir)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s is no evidence folder: %w", dir, err)
	}
	defer f.Close()
	var r evidence.Record
	if err := cmp.Or(json.NewDecoder(io.LimitReader(f, maxRecord)).Decode(&r), r.Validate()); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &r, nil
}

func unsealed(dir string) bool { return holds(dir, journalFile) }

// IsEvidence tells whether dir is a run's folder, sealed or not.
func IsEvidence(dir string) bool {
	return holds(dir, LinksFile) && (holds(dir, SumsFile) || unsealed(dir))
}

func holds(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}

// writeFile puts a whole file on the disk.
func writeFile(path string, write func(io.Writer) error) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(f, 1<<16)
	if err = write(out); err == nil {
		err = cmp.Or(out.Flush(), f.Sync())
	}
	return cmp.Or(err, f.Close())
}

// syncFolder makes its names survive a power cut, on the systems that need and allow that.
func syncFolder(dir string) {
	if f, err := os.Open(dir); err == nil {
		_ = f.Sync()
		f.Close()
	}
}

func explainWrite(err error) error {
	if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
		return fmt.Errorf("the disk is full: %w", err)
	}
	return fmt.Errorf("the evidence cannot be written (is the disk full?): %w", err)
}

package evidence

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"strings"
	"sync"
)

// Tool is the program that made the record.
type Tool struct {
	Version string `json:"version"`
	Commit  string `json:"commit"`
	Go      string `json:"go"`
}

// firstRelease made every record that has no Program.
const firstRelease = "9cb1b9e"

func (t Tool) knowsCommit() bool { return t.Commit != "" && t.Commit != "unknown" }

// ThisProgram is the SHA-256 of the running executable, or "unknown" if that cannot be read.
var ThisProgram = sync.OnceValue(func() string {
	path, _ := os.Executable() // Open then fails.
	file, err := os.Open(path)
	if err != nil {
		return "unknown"
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "unknown"
	}
	return hex.EncodeToString(hash.Sum(nil))
})

// SameProgram tells whether a program is sure to have the procedures of the one that made the record:
// it is the same executable, or was built from the same unmodified commit.
func (r *Record) SameProgram(tool Tool, program string) bool {
	sameFile := r.Program == program && len(program) == 2*sha256.Size
	sameCommit := r.Tool.Commit == tool.Commit && tool.knowsCommit() && !strings.HasSuffix(tool.Commit, "+modified")
	return sameFile || sameCommit
}

// Origin names the source of the program that made the record.
func (r *Record) Origin() string {
	switch {
	case r.Tool.knowsCommit():
		return "commit " + r.Tool.Commit
	case r.Program == "":
		return "commit " + firstRelease
	}
	return "the source of the executable whose SHA-256 is " + r.Program
}

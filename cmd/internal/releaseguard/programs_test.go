package releaseguard

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/egse/internal/testkit"
)

// program is the path of an egse.
type program string

var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "egse-guard"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

var buildCurrent = sync.OnceValues(func() ([]byte, error) {
	build := exec.Command("go", "build", "-o", filepath.Join(scratch, "egse"), "./cmd/egse")
	build.Dir = testkit.Root()
	return build.CombinedOutput()
})

func programs(t *testing.T) (released, current program) {
	t.Helper()
	path := os.Getenv("EGSE_RELEASE")
	if path == "" {
		t.Skip("EGSE_RELEASE is unset; .ci/guard-releases builds a release and sets it")
	}
	if out, err := buildCurrent(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program(path), program(filepath.Join(scratch, "egse"))
}

// run gives the program's standard output, and fails the test on an exit status that is not listed.
func (p program) run(t *testing.T, statuses []int, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	c := exec.CommandContext(t.Context(), string(p), args...)
	c.Stderr = &stderr
	out, err := c.Output()
	if c.ProcessState == nil || !slices.Contains(statuses, c.ProcessState.ExitCode()) {
		t.Fatalf("%s %s: %v, for an exit status among %v\n%s\n%s", p, strings.Join(args, " "), err, statuses, out, &stderr)
	}
	return string(out)
}

func (p program) succeed(t *testing.T, args ...string) string {
	t.Helper()
	return p.run(t, []int{0}, args...)
}

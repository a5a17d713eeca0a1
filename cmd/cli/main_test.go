package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/cli"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

// asMain makes the test binary act as egse, so that the tests run real processes.
const asMain = "EGSE_TEST_AS_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(asMain) != "" {
		cli.Main(cli.Extensions{Suites: trialSuites()})
	}
	os.Exit(m.Run())
}

func command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	self, _ := os.Executable()
	c := exec.CommandContext(context.WithoutCancel(tb.Context()), self, args...)
	c.Env, c.Dir = append(os.Environ(), asMain+"=1", "GORACE=atexit_sleep_ms=0"), tb.TempDir()
	tb.Cleanup(func() {
		if c.Process != nil && c.ProcessState == nil {
			_ = c.Process.Kill()
			_ = c.Wait()
		}
	})
	return c
}

type result struct {
	stdout, stderr string
	state          *os.ProcessState
}

// finish runs a command to its end, and checks its exit status.
func finish(tb testing.TB, c *exec.Cmd, status int) result {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); c.ProcessState == nil || c.ProcessState.ExitCode() != status {
		tb.Fatalf("egse %s: %v, for exit status %d\n%s\n%s", strings.Join(c.Args[1:], " "), err, status, tail(stdout.String()), tail(stderr.String()))
	}
	return result{stdout.String(), stderr.String(), c.ProcessState}
}

func tail(text string) string { return text[max(len(text)-3000, 0):] }

func egse(tb testing.TB, status int, args ...string) result {
	tb.Helper()
	return finish(tb, command(tb, args...), status)
}

// run runs suites into a new folder.
func run(tb testing.TB, status int, args ...string) (record *evidence.Record, dir string, r result) {
	tb.Helper()
	dir = filepath.Join(tb.TempDir(), "out")
	r = egse(tb, status, append([]string{"run", "--out", dir}, args...)...)
	return recordIn(tb, dir), dir, r
}

func recordIn(tb testing.TB, dir string) (record *evidence.Record) {
	tb.Helper()
	NewWithT(tb).Expect(json.Unmarshal(testkit.Read(tb, filepath.Join(dir, "record.json")), &record)).To(Succeed())
	return record
}

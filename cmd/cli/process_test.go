package cli_test

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

// command is an egse process for a test that a script cannot express: one with signals, a terminal or a browser.
func command(tb testing.TB, args ...string) *exec.Cmd {
	tb.Helper()
	c := exec.CommandContext(context.WithoutCancel(tb.Context()), "egse", args...)
	c.Env, c.Dir = os.Environ(), tb.TempDir()
	tb.Cleanup(func() { stop(c) })
	return c
}

// stop ends a process that is still running.
func stop(c *exec.Cmd) {
	if c.Process != nil && c.ProcessState == nil {
		_ = c.Process.Kill()
		_ = c.Wait()
	}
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

type junit struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
}

func junitIn(t *testing.T, dir string) (j junit) {
	t.Helper()
	NewWithT(t).Expect(xml.Unmarshal(testkit.Read(t, filepath.Join(dir, "junit.xml")), &j)).To(Succeed())
	return j
}

func text(t *testing.T, path string) string { t.Helper(); return string(testkit.Read(t, path)) }

// tool runs an outside program in a folder.
func tool(t *testing.T, dir string, stdin []byte, name string, args ...string) string {
	t.Helper()
	c := exec.CommandContext(t.Context(), testkit.Tool(t, name), args...)
	var stderr bytes.Buffer
	c.Dir, c.Stdin, c.Stderr = dir, bytes.NewReader(stdin), &stderr
	out, err := c.Output()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), "%s%s", out, &stderr)
	return string(out)
}

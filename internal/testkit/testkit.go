// Package testkit is what the project's tests share.
package testkit

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// Root is the path of a file of the checkout.
func Root(parts ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(here), "..", ".."}, parts...)...)
}

// Long leaves a test out of the race detector's run, where it would be slow or miss a box's frames.
func Long(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("too long for -short")
	}
}

// Thorough tells whether EGSE_LONG asks for the long trials too.
func Thorough() bool { return os.Getenv("EGSE_LONG") != "" }

// OnlyThorough skips a long trial unless EGSE_LONG is set.
func OnlyThorough(tb testing.TB) {
	tb.Helper()
	if !Thorough() {
		tb.Skip("a long trial; set EGSE_LONG=1 to run it")
	}
}

// Repeats is how often to repeat a random trial: a few times, or many if EGSE_LONG is set.
func Repeats(few, many int) int {
	if Thorough() {
		return many
	}
	return few
}

// Vector is the path of a test vector.
func Vector(name string) string { return Root("fixtures", "vectors", name) }

// Read returns a file's bytes.
func Read(tb testing.TB, path string) []byte {
	tb.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// Write makes a file in a temporary folder, and returns its path.
func Write(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Outside is the path of real data that is not part of the project. It skips the test if there is none.
func Outside(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("EGSE_TESTDATA")
	if folder == "" {
		tb.Skip("EGSE_TESTDATA is unset; it names the folder of real flight data, which is not part of the project")
	}
	return filepath.Join(folder, name)
}

// Tool finds an outside program. Without it the test is skipped, or fails if EGSE_REQUIRE_TOOLS is set.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name)
	}
	return path
}

// ToolsRequired tells whether EGSE_REQUIRE_TOOLS makes a missing program a failure.
func ToolsRequired() bool { return os.Getenv("EGSE_REQUIRE_TOOLS") != "" }

// Missing skips a test that needs something from outside, or fails it if EGSE_REQUIRE_TOOLS is set.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if ToolsRequired() {
		tb.Fatalf("%s is not installed", what)
	}
	tb.Skipf("%s is not installed", what)
}

// Chromium runs the headless browser on a page, and returns what it prints.
func Chromium(tb testing.TB, page string, flags ...string) string {
	tb.Helper()
	flags = append(flags, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir="+tb.TempDir())
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // It will not start as root otherwise.
	}
	ctx, cancel := context.WithTimeout(tb.Context(), 2*time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, Tool(tb, "chromium"), append(flags, page)...).Output()
	if err != nil {
		tb.Fatal(err)
	}
	return string(out)
}

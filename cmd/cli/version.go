package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"example.com/egse/internal/evidence"
)

// A release build sets these with the linker's -X flag.
var version, commit string

// tool says what this program was built from, as far as the build recorded it.
func tool() evidence.Tool {
	t := evidence.Tool{Version: version, Commit: commit, Go: runtime.Version()}
	if info, ok := debug.ReadBuildInfo(); ok {
		t.Version = cmp.Or(t.Version, info.Main.Version)
		settings := map[string]string{}
		for _, s := range info.Settings {
			settings[s.Key] = s.Value
		}
		if t.Commit == "" && settings["vcs.revision"] != "" {
			t.Commit = settings["vcs.revision"] + map[string]string{"true": "+modified"}[settings["vcs.modified"]]
		}
	}
	if t.Commit == "" {
		t.Commit = commitOfGoRun()
	}
	t.Version = cmp.Or(t.Version, "(devel)")
	return t
}

// commitOfGoRun asks git, since go run stamps nothing. Only then is the checkout sure to be what was built.
func commitOfGoRun() string {
	executable, _ := os.Executable()
	if _, source, _, ok := runtime.Caller(0); ok && strings.Contains(executable, "go-build") {
		git := exec.CommandContext(context.Background(), "git", "describe",
			"--always", "--abbrev=40", "--exclude=*", "--dirty=+modified")
		git.Dir = filepath.Dir(source)
		if out, err := git.Output(); err == nil {
			return strings.TrimSpace(string(out))
		}
	}
	return "unknown"
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version and the commit", Args: arguments(0),
		Run: func(*cobra.Command, []string) {
			t := tool()
			fmt.Fprintf(a.stdout, "egse %s, commit %s, %s %s/%s\n", t.Version, t.Commit, t.Go, runtime.GOOS, runtime.GOARCH)
		},
	}
}

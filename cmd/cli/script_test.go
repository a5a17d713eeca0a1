package cli_test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/egse/cmd/cli"
	"example.com/egse/internal/testkit"
)

// TestMain puts this binary on the path as egse, so that the tests run real processes.
func TestMain(m *testing.M) {
	os.Setenv("GORACE", "atexit_sleep_ms=0")
	testscript.Main(m, map[string]func(){"egse": func() { cli.Main(cli.Extensions{Suites: trialSuites()}) }})
}

// TestScripts runs the scripts in testdata/script. The README there lists what they can use.
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireUniqueNames: true, Condition: condition,
		Setup: func(env *testscript.Env) error {
			env.Setenv("VECTORS", testkit.Vector(""))
			env.Setenv("TESTDATA", testkit.Root("cmd", "cli", "testdata"))
			env.Setenv("FLIGHT", os.Getenv("EGSE_TESTDATA"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":   taking(2, exits),
			"serve":   taking(0, serveEmulator),
			"sample":  taking(1, writeSamples),
			"let":     taking(3, let),
			"matches": taking(2, printMatches),
			"expand":  taking(1, expand),
			"replace": taking(3, replace),
			"shorten": taking(2, shorten),
			"copydir": taking(2, copyDir),

			"pick":            taking(2, pick),
			"holds":           taking(2, holds),
			"atmost":          taking(3, atMost),
			"forge":           taking(3, forge),
			"samejson":        taking(2, sameJSON),
			"hascounters":     taking(2, hasCounters),
			"hessi-precision": taking(1, hessiPrecision),
		},
	})
}

func condition(name string) (bool, error) {
	if program, ok := strings.CutPrefix(name, "tool:"); ok {
		_, err := exec.LookPath(program)
		if testkit.ToolsRequired() {
			return err == nil, err
		}
		return err == nil, nil
	}
	switch name {
	case "long":
		return testkit.Thorough(), nil
	case "flight":
		return os.Getenv("EGSE_TESTDATA") != "", nil
	}
	return false, fmt.Errorf("unknown condition %q", name)
}

// taking makes a script command that needs some arguments and cannot be negated.
func taking(least int, do func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < least {
			ts.Fatalf("this command takes at least %d arguments, and no !", least)
		}
		do(ts, args)
	}
}

func number(ts *testscript.TestScript, text string) int {
	n, err := strconv.Atoi(text)
	ts.Check(err)
	return n
}

func save(ts *testscript.TestScript, name, content string) {
	ts.Check(os.WriteFile(ts.MkAbs(name), []byte(content), 0o600))
}

func exits(ts *testscript.TestScript, args []string) {
	want, status := number(ts, args[0]), 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if status != want {
		ts.Fatalf("the exit status is %d; it must be %d", status, want)
	}
}

func serveEmulator(ts *testscript.TestScript, args []string) {
	c := exec.Command("egse", append([]string{"emulate", "--pty"}, args...)...)
	c.Dir = ts.MkAbs(".")
	ts.Defer(func() { stop(c) })
	addresses, err := startServing(c)
	ts.Check(err)
	ts.Setenv("BOX", addresses[0])
	ts.Setenv("PORT", strings.TrimPrefix(addresses[0], "serial:"))
	for i, address := range addresses {
		ts.Setenv(fmt.Sprint("BOX", i+1), address)
	}
}

// startServing starts egse emulate, and reads the address of each box.
func startServing(c *exec.Cmd) (addresses []string, err error) {
	out, err := c.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := c.Start(); err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(out)
	for range max(strings.Count(c.String(), "--functions"), 1) {
		if !lines.Scan() {
			return nil, fmt.Errorf("%v printed too few addresses", c)
		}
		addresses = append(addresses, lines.Text())
	}
	return addresses, nil
}

// matchesIn gives each match of a pattern, or of its last group. There must be one.
func matchesIn(ts *testscript.TestScript, file, pattern string) (found []string) {
	expression, err := regexp.Compile("(?m)" + pattern)
	ts.Check(err)
	for _, groups := range expression.FindAllStringSubmatch(ts.ReadFile(file), -1) {
		found = append(found, groups[len(groups)-1])
	}
	if found == nil {
		ts.Fatalf("no match for %#q in %s", pattern, file)
	}
	return found
}

func let(ts *testscript.TestScript, args []string) {
	ts.Setenv(args[0], matchesIn(ts, args[1], args[2])[0])
}

func printMatches(ts *testscript.TestScript, args []string) {
	found := matchesIn(ts, args[0], args[1])
	fmt.Fprintln(ts.Stdout(), strings.Join(found, "\n"))
}

func expand(ts *testscript.TestScript, args []string) {
	save(ts, args[0], os.Expand(ts.ReadFile(args[0]), ts.Getenv))
}

func replace(ts *testscript.TestScript, args []string) {
	unescape := func(text string) string {
		plain, err := strconv.Unquote(`"` + text + `"`)
		ts.Check(err)
		return plain
	}
	content, old := ts.ReadFile(args[0]), unescape(args[1])
	if !strings.Contains(content, old) {
		ts.Fatalf("%s does not hold %q", args[0], old)
	}
	save(ts, args[0], strings.ReplaceAll(content, old, unescape(args[2])))
}

func shorten(ts *testscript.TestScript, args []string) {
	content := ts.ReadFile(args[0])
	save(ts, args[0], content[:len(content)-number(ts, args[1])])
}

func copyDir(ts *testscript.TestScript, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}

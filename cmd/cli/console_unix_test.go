//go:build unix

package cli_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"golang.org/x/term"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

// typist sits at a console's terminal.
type typist struct {
	*WithT
	process *exec.Cmd
	keys    *os.File
	screen  *gbytes.Buffer
	before  *term.State
	dir     string
}

func sitDown(t *testing.T, stateHome string, args ...string) *typist {
	t.Helper()
	p := &typist{WithT: NewWithT(t), screen: gbytes.NewBuffer(), dir: filepath.Join(t.TempDir(), "out")}
	p.process = command(t, append([]string{"console", "--out", p.dir}, args...)...)
	p.process.Env = append(p.process.Env, "XDG_STATE_HOME="+stateHome, "TERM=xterm")
	keys, terminal, err := pty.Open()
	p.Expect(err).NotTo(HaveOccurred())
	t.Cleanup(func() { terminal.Close(); keys.Close() })
	p.keys = keys
	p.before, _ = term.GetState(int(keys.Fd()))
	p.process.Stdin, p.process.Stdout, p.process.Stderr = terminal, terminal, terminal
	p.process.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	p.Expect(p.process.Start()).To(Succeed())
	go func() { _, _ = io.Copy(p.screen, keys) }()
	p.press("", "STDBY> ")
	return p
}

func (p *typist) press(keys, shown string) {
	_, err := p.keys.WriteString(keys)
	p.Expect(err).NotTo(HaveOccurred())
	p.Eventually(p.screen, 30*time.Second).Should(gbytes.Say("(?s)" + shown))
}

func (p *typist) leave(t *testing.T, keys string, status int) *evidence.Record {
	t.Helper()
	p.press(keys, "The unit is in STDBY")
	_ = p.process.Wait()
	p.Expect(p.process.ProcessState.ExitCode()).To(Equal(status))
	p.Expect(term.GetState(int(p.keys.Fd()))).To(Equal(p.before), "the terminal is given back as it was")
	return recordIn(t, p.dir)
}

func TestTheConsoleCompletesAndRemembers(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	p := sitDown(t, home)
	p.press("se\tacm\t\t\t", "AcOff  AcOn  AcInverted")
	p.press("i\t\r", "E7788 +2 +AcInverted.*CONF> ")
	p.press("sett\r", "did you mean set.*CONF> ")
	time.Sleep(time.Second)
	p.press("show e7788\r", "AcInverted.*CONF> ")
	record := p.leave(t, "\x04", 0)
	p.Expect(typedLines(record)).To(Equal([]string{"set AcMode AcInverted", "sett", "show e7788"}))
	p.Expect(record.Specs[0].Steps[2].Frame).To(Equal(record.Specs[0].Steps[1].Frame), "the built-in emulator stands still at the prompt")

	p = sitDown(t, home)
	p.press("\x1b[A\x1b[A\x1b[A\r", "E7788 +2 +AcInverted.*CONF> ")
	p.Expect(p.leave(t, "\x03", 3).Verdict).To(Equal(evidence.Aborted))
}

func TestTheConsoleReadsAFreeRunningBoxAtThePrompt(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	s := serve(t)
	p := sitDown(t, t.TempDir(), "--bench", s.address)
	p.press("mode oper\r", "OPER> ")
	time.Sleep(4 * time.Second)
	p.press("mode\r", "Mode OPER.*OPER> ")
	p.press("fire afee 7\r", "1 SE.*CONF> ")
	record := p.leave(t, "\x04", 0)
	steps := record.Specs[0].Steps
	p.Expect(steps[1].Frame - steps[0].Frame).To(BeNumerically(">=", 3*lsl.FramesPerSecond))
	p.Expect(record.Anomalies).To(BeEmpty())
}

func TestTheConsoleMakesTheUnitSafeWhenStopped(t *testing.T) {
	t.Parallel()
	for name, stop := range map[string]func(*typist){
		"Ctrl-C in a command": func(p *typist) {
			p.press("wait 24h\r", "wait 24h\r\n")
			time.Sleep(300 * time.Millisecond)
			p.press("\x03", "")
		},
		"SIGTERM at the prompt": func(p *typist) { p.Expect(p.process.Process.Signal(syscall.SIGTERM)).To(Succeed()) },
		"SIGHUP at the prompt":  func(p *typist) { p.Expect(p.process.Process.Signal(syscall.SIGHUP)).To(Succeed()) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := serve(t, "--speed", "10")
			p := sitDown(t, t.TempDir(), "--bench", s.address)
			p.press("mode oper\r", "OPER> ")
			stop(p)
			p.Expect(p.leave(t, "", 3)).To(And(HaveField("Verdict", evidence.Aborted), HaveField("Safe", true)))
			p.Expect(s.mode(t)).To(Equal(lsl.Standby))
			egse(t, 0, "verify", p.dir)
		})
	}
}

func typedLines(r *evidence.Record) (lines []string) {
	for _, step := range r.Specs[0].Steps {
		lines = append(lines, step.Text)
	}
	return lines
}

//go:build unix

package cli_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func TestSignalsLeaveTheUnitInStandby(t *testing.T) {
	t.Parallel()
	for _, signals := range [][]syscall.Signal{{syscall.SIGINT}, {syscall.SIGINT, syscall.SIGINT, syscall.SIGINT}, {syscall.SIGTERM}, {syscall.SIGHUP}} {
		t.Run(fmt.Sprint(signals), func(t *testing.T) {
			t.Parallel()
			g, s := NewWithT(t), serve(t, "--speed", "4")
			r := underLoad(t, s)
			for _, signal := range signals {
				_ = r.Process.Signal(signal) // The last may come after the end.
				time.Sleep(10 * time.Millisecond)
			}
			r.ends(t, 3)
			g.Expect(s.mode(t)).To(Equal(lsl.Standby))
			g.Expect(recordIn(t, r.dir)).To(And(HaveField("Verdict", evidence.Aborted), HaveField("Safe", true)))
		})
	}
}

func TestAPanicOrATimeOutLeavesTheUnitInStandby(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{{"x-panic"}, {"x-hang"}, {"x-trickle", "--timeout", "2s"}} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			s := serve(t, "--speed", "4")
			record, _, _ := run(t, 3, append(args, "--bench", s.address)...)
			NewWithT(t).Expect(record.Verdict).To(Equal(evidence.Aborted))
			NewWithT(t).Expect(s.mode(t)).To(Equal(lsl.Standby))
		})
	}
}

func TestTheLockNamesItsHolderAndDiesWithIt(t *testing.T) {
	testkit.OnlyThorough(t)
	t.Parallel()
	g, s := NewWithT(t), serve(t, "--speed", "4")
	r := underLoad(t, s)
	g.Expect(egse(t, 3, "run", "--bench", s.address).stderr).To(ContainSubstring("(process %d,", r.Process.Pid))
	g.Expect(r.Process.Kill()).To(Succeed())
	_ = r.Wait()
	// A new session would take the place of the dead one, so the watchdog must be given its time.
	time.Sleep(4 * time.Second)
	g.Expect(s.mode(t)).To(Equal(lsl.Standby), "the box sends the failsafe command")
	run(t, 0, "autotest", "--focus", "dumps", "--bench", s.address)
}

func TestAnUnpluggedOrSilentBoxIsABenchFault(t *testing.T) {
	t.Parallel()
	for signal, cause := range map[syscall.Signal]string{syscall.SIGKILL: "unplugged", syscall.SIGSTOP: "sent nothing"} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			g, s := NewWithT(t), serve(t, "--speed", "4")
			r := underLoad(t, s)
			g.Expect(s.Process.Signal(signal)).To(Succeed())
			r.ends(t, 3)
			g.Expect(recordIn(t, r.dir)).To(And(HaveField("Verdict", evidence.BenchFault), HaveField("Reason", ContainSubstring(cause)), HaveField("Safe", false)))
			g.Expect(r.transcript.String()).To(ContainSubstring("STDBY WAS NOT CONFIRMED"))
		})
	}
}

//go:build unix

package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/creack/pty"
	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
)

func outcomes(r *evidence.Record) (all []string) {
	for _, s := range r.Specs {
		all = append(all, fmt.Sprint(s.Title(), ": ", s.Outcome))
	}
	return all
}

func TestTheCampaignGivesTheSameVerdictsOverSerial(t *testing.T) {
	testkit.Long(t)
	for status, args := range [][]string{nil, {"--fault", "window-short"}} {
		t.Run(fmt.Sprint(args), func(t *testing.T) {
			t.Parallel()
			direct, _, _ := run(t, status, args...)
			served, dir, _ := run(t, status, "--bench", serve(t, append(args, "--speed", "1000")...).address)
			egse(t, 0, "replay", dir)
			NewWithT(t).Expect(outcomes(served)).To(Equal(outcomes(direct)))
		})
	}
}

func TestTheServedEmulatorPassesTheBoxCheck(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	s := serve(t, "--pulse-buffer", "50000")
	NewWithT(t).Expect(egse(t, 0, "box", "check", s.address).stdout).NotTo(ContainSubstring("n/a"))
	run(t, 0, "configuration", "--focus", "moves between", "--bench", s.address)
}

func TestFunctionsCanBeGivenToDifferentBoxes(t *testing.T) {
	t.Parallel()
	lists := []string{"pulses", "clock,hsl", "lsl"}
	s := serve(t, "--speed", "1000", "--functions", lists[0], "--functions", lists[1], "--functions", lists[2])
	var bench strings.Builder
	for i, list := range lists {
		fmt.Fprintf(&bench, "[[box]]\naddress = %q\nfunctions = [%q]\n", s.addresses[i], strings.ReplaceAll(list, ",", `", "`))
	}
	file := testkit.Write(t, "bench.toml", strings.ReplaceAll(bench.String(), `\"`, `"`))
	record, _, _ := run(t, 4, "autotest", "hsl-error", "--bench", file)
	g := NewWithT(t)
	g.Expect(record.Bench.Boxes).To(HaveLen(3))
	g.Expect(record.Specs[0]).To(And(HaveField("Outcome", evidence.NotRun), HaveField("Reason", ContainSubstring("lacks the box function power"))))
	g.Expect(record.Specs[1:]).To(HaveEach(HaveField("Outcome", evidence.Passed)))
}

func TestEverySpecDeclaresTheFunctionsThatItUses(t *testing.T) {
	testkit.Long(t)
	for _, functions := range []string{`"lsl"`, `"lsl", "clock", "power"`, `"lsl", "clock", "hsl"`} {
		record, _, _ := run(t, 4, "--bench", testkit.Write(t, "bench.toml", "[[box]]\naddress = 'emulator'\nfunctions = ["+functions+"]"))
		for _, s := range record.Specs {
			want := map[bool]evidence.Outcome{true: evidence.Passed, false: evidence.NotRun}[record.Bench.Combined.Functions.Has(s.Needs)]
			NewWithT(t).Expect(s.Outcome).To(Equal(want), "%s with %s", s.Title(), functions)
		}
	}
}

func TestABareConverterRunsWhatNeedsNoFrames(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	s := serve(t, "--bare")
	record, _, _ := run(t, 4, "--bench", s.address, "--unit", "EM", "--allow-unconfirmed", "--focus", "moves between|numbers the seconds")
	NewWithT(t).Expect(record.Specs).To(HaveExactElements(HaveField("Outcome", evidence.Passed), HaveField("Outcome", evidence.NotRun)))
	NewWithT(t).Expect(record.Emulated).To(BeFalse())
}

func TestTheOperatorStandsInForAPowerSwitch(t *testing.T) {
	t.Parallel()
	g, s := NewWithT(t), serve(t, "--speed", "10", "--functions", "lsl,clock")
	for status, answers := range map[int][]string{0: {"", "it is on"}, 4: {"skip"}} {
		keyboard, terminal, err := pty.Open()
		g.Expect(err).NotTo(HaveOccurred())
		r := start(t, terminal, "autotest", "--focus", "power-on", "--bench", s.address)
		for i, answer := range answers {
			r.await(t, "supply "+[]string{"OFF", "ON"}[i])
			fmt.Fprintln(keyboard, answer)
		}
		r.ends(t, status)
		g.Expect(recordIn(t, r.dir).Specs[0].Steps).To(ContainElement(HaveField("Answer", answers[len(answers)-1])))
		egse(t, 0, "replay", r.dir)
		keyboard.Close()
		terminal.Close()
	}
}

func TestHardwareGetsNoGuessedCommand(t *testing.T) {
	t.Parallel()
	g, s := NewWithT(t), serve(t, "--speed", "1000", "--as-hardware")
	g.Expect(egse(t, 2, "run", "--bench", s.address, "--unit", "EM").stderr).To(ContainSubstring("--allow-unconfirmed"))
	g.Expect(egse(t, 2, "run", "--bench", s.address, "--allow-unconfirmed").stderr).To(ContainSubstring("--unit"))
	g.Expect(egse(t, 2, "acquire", "--bench", s.address, "--stimulus", "none", "--seconds", "1").stderr).To(ContainSubstring("nothing was sent"))
	record, _, _ := run(t, 4, "configuration", "autotest", "--bench", s.address, "--unit", "EM", "--allow-unconfirmed")
	for _, spec := range record.Specs {
		if strings.Contains(spec.Name, "refuses") || spec.Suite == "autotest" && !strings.Contains(spec.Name, "power-on") {
			g.Expect(spec).To(And(HaveField("Outcome", evidence.NotRun), HaveField("Reason", ContainSubstring("not confirmed")), HaveField("Steps", BeEmpty())))
		} else {
			g.Expect(spec.Outcome).To(Equal(evidence.Passed), spec.Name)
		}
	}
}

func TestAUnitThatDisagreesWithTheProfileIsNotBlamed(t *testing.T) {
	for entry, difference := range map[string]string{
		"hsl": "[hsl]\nse = 0x1234", "mode": "[mode]\ncode = 0x11", "checksum": "[checksum]\ncommand = 'sum'",
	} {
		t.Run(entry, func(t *testing.T) {
			t.Parallel()
			unit := testkit.Write(t, "unit.toml", fmt.Sprintf("profile = %q", testkit.Write(t, "profile.toml", difference)))
			s := serve(t, "--speed", "1000", "--as-hardware", "--bench", unit)
			_, _, out := run(t, 4, "events", "--focus", "sorts objects", "--bench", s.address, "--unit", "EM", "--allow-unconfirmed")
			NewWithT(t).Expect(out.stdout).To(And(MatchRegexp(`["\[]%s["\]].*wrong`, entry), Not(ContainSubstring("FAILED"))))
		})
	}
}

func TestASlowLinkIsRefusedWithTheFigures(t *testing.T) {
	testkit.Long(t)
	t.Parallel()
	g := NewWithT(t)
	slow := serve(t, "--speed", "1000", "--link-rate", "11520").address
	g.Expect(egse(t, 2, "run", "hsl-error", "--bench", slow).stderr).To(MatchRegexp(`4096 words need \d+ bytes/s, and its link carries 11520`))
	run(t, 0, "autotest", "--bench", slow)
	small := serve(t, "--speed", "1000", "--pulse-buffer", "40000").address
	egse(t, 0, "acquire", "--stimulus", "flight", "--seconds", "3", "--bench", small)
	g.Expect(egse(t, 2, "acquire", "--stimulus", "flight", "--seconds", "3", "--bench", small+"@3000000").stderr).To(ContainSubstring("pulses in a frame need"))
}

func TestAnAbsentBoxSaysWhatToDo(t *testing.T) {
	t.Parallel()
	NewWithT(t).Expect(egse(t, 3, "run", "--bench", "serial:"+t.TempDir()+"/absent").stderr).To(ContainSubstring("egse devices"))
	NewWithT(t).Expect(egse(t, 2, "run", "--bench", "usb:12").stderr).To(ContainSubstring("usb:VID:PID"))
}

func TestAPortIsNotReadAsABenchFile(t *testing.T) {
	t.Parallel()
	address := serve(t).address
	NewWithT(t).Expect(egse(t, 2, "run", "--bench", strings.TrimPrefix(address, "serial:")).stderr).To(ContainSubstring("did you mean " + address))
}

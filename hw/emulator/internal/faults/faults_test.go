package faults_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func TestTheCatalogueIsWellFormed(t *testing.T) {
	g, seen := NewWithT(t), map[string]bool{}
	g.Expect(len(emulator.Faults())).To(BeNumerically(">=", 100))
	for _, f := range emulator.Faults() {
		g.Expect(f.Name).To(MatchRegexp(`^[a-z0-9]+(-[a-z0-9]+)*$`))
		g.Expect(seen).NotTo(HaveKey(f.Name))
		g.Expect(f.Description).NotTo(BeEmpty(), f.Name)
		g.Expect(f.Argument != "").To(Equal(f.Positions > 0), f.Name)
		seen[f.Name] = true
	}
}

func TestEveryFaultSurvivesAWorkout(t *testing.T) {
	for _, f := range emulator.Faults() {
		t.Run(f.Name, func(t *testing.T) {
			for _, n := range slices.Compact([]int{0, f.Positions / 2, max(f.Positions-1, 0)}) {
				name := f.Name
				if f.Positions > 0 {
					name = fmt.Sprint(name, ":", n)
				}
				NewWithT(t).Expect(workout(t, 1, name)).To(BeNumerically(">", workoutFrames/2), name)
			}
		})
	}
}

func TestFaultsCanBeCombined(t *testing.T) {
	faults := emulator.Faults()
	for first := range faults {
		var names []string
		for i := range 12 {
			names = append(names, faults[(first+i*(first%7+1))%len(faults)].Name)
		}
		workout(t, uint64(first), names...)
	}
}

const workoutFrames = 24

// workout sends every kind of command and pulse to a faulty unit, and counts its good replies to HK $00.
func workout(t *testing.T, seed uint64, faults ...string) (summaries int) {
	t.Helper()
	g, profile, config := NewWithT(t), lsl.DefaultProfile(), lsl.DefaultConfig()
	config.HslXferLength, config.SpeStorageMode = 200, lsl.SpeAll
	box, err := emulator.New(emulator.Options{Profile: profile, Powered: true, Faults: faults, Seed: seed, Jitter: 20})
	g.Expect(err).NotTo(HaveOccurred())

	const summaryTag = 1
	send := func(at hw.Frame, tag hw.Tag, commands ...lsl.Command) {
		for _, c := range commands {
			packet, err := profile.Encode(c)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(box.Send(hw.Exchange{At: at, Tag: tag, Command: packet, ReplyLength: c.ReplyLength()})).To(Succeed())
		}
	}
	for _, packet := range [][]byte{{0}, {'K', 0, 0, 0}, profile.Seal([]byte{'K', 0, 0, 0}), profile.Seal([]byte{'?', 0, 0})} {
		g.Expect(box.Send(hw.Exchange{At: 1, Command: packet, ReplyLength: 6})).To(Succeed())
	}
	send(1, 0, lsl.Command{Action: lsl.StartMaintenance}, lsl.Command{Action: lsl.Load, Data: make([]byte, lsl.MaxMemory)},
		lsl.Command{Action: lsl.Dump, Count: lsl.MaxMemory}, lsl.Command{Action: lsl.StopMaintenance},
		lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Conf})
	for _, id := range lsl.ConfigBlocks() {
		send(1, 0, lsl.Command{Action: lsl.Configure, Block: id, Config: config})
	}
	send(1, 0, lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Diag})
	g.Expect(box.Send(hw.Clock{On: true})).To(Succeed())
	g.Expect(box.Send(hw.Capture{Words: int(config.HslXferLength)})).To(Succeed())
	for frame := hw.Frame(1); frame <= workoutFrames; frame++ {
		send(frame, summaryTag, lsl.Command{Action: lsl.Request})
		send(frame, 0, lsl.Command{Action: lsl.Request, Block: lsl.LastBlock - lsl.BlockID(workoutFrames-frame)%lsl.LastBlock})
		g.Expect(box.Send(hw.Play{At: frame, Pulses: workoutPulses})).To(Succeed())
	}
	send(workoutFrames, 0, lsl.Command{Action: lsl.Restart})

	for range workoutFrames {
		for _, report := range box.Step() {
			if r, ok := report.(hw.Reply); ok && r.Tag == summaryTag && profile.CheckReply(r.Bytes, 0, lsl.SummaryBlock.Length()) == nil {
				summaries++
			}
		}
	}
	return summaries
}

var workoutPulses = func() []stimulus.Pulse {
	var script stimulus.Script
	for d := range lsl.Detector(lsl.Detectors) {
		at, tag := time.Duration(d)*5*time.Millisecond, stimulus.Tag(d, hsl.Energy(0x1555, true))
		script.Add(at, tag)
		script.Add(at+time.Millisecond, tag, stimulus.Tag((d+1)%lsl.Detectors, 0).After(lsl.ClockPeriod).WithoutWord())
		script.Add(at+2*time.Millisecond, tag, stimulus.PSDTag(hsl.ID(d%2 == 0, 1, d)))
		script.Add(at+3*time.Millisecond, tag, stimulus.Shield(time.Duration(3+d*2)*lsl.ClockPeriod))
		script.Add(at+4*time.Millisecond, stimulus.Saturation(d))
	}
	pulses, _ := script.Play([stimulus.Lines]time.Duration{}).Next(nil)
	return pulses
}()

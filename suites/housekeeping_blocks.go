package suites

import (
	"fmt"
	"slices"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// spreadRequests shares requests out over three frames from the first.
func spreadRequests(first int, ids ...lsl.BlockID) map[int][]lsl.BlockID {
	const frameCount = 3
	polls := map[int][]lsl.BlockID{}
	for i, id := range ids {
		frame := first + i*frameCount/len(ids)
		polls[frame] = append(polls[frame], id)
	}
	return polls
}

// expectSameWhenReadAgain holds the blocks of the first acquired second against a later reading, which ends with HK $04.
// If slow replies have put that off until the next second, there is nothing to compare.
func expectSameWhenReadAgain(seen *Seen) {
	first := seen.Seconds[0]
	var changed Tally
	for frame := frames; frame < 2*frames; frame++ {
		for _, b := range seen.Blocks[frame] {
			if !slices.Contains(lsl.ScienceBlocks(), b.ID()) {
				continue
			}
			again := lsl.Housekeeping{Second: first}
			if again.Read(b); again.Second.NSecFromStart == first.NSecFromStart+1 {
				return
			}
			changed.Unless(again.Second == first, "HK %v", b.ID())
		}
	}
	changed.Measure("blocks that requests have changed within their second").For("HK-01").To(BeZero())
}

func blockSpecs() {
	It("serves every block in every mode, in time", Verifies("HK-01", "LSL-01"), With(func(dfee *DFEE) {
		// These are the manual's lengths of HK $00 to $12, in that order.
		const allBlocks = 6 + 30 + 20 + 28 + 28 + 6*30 + 34 + 4*36 + 3*26
		for _, mode := range []lsl.Mode{lsl.Standby, lsl.Conf, lsl.Oper, lsl.Diag} {
			dfee.Step("requesting HK $00 to $12 in %v", mode)
			dfee.Configure(dfee.Base())
			slowest := dfee.Command(enter(mode)).Latency
			length, lengthDue, refused := 0, allBlocks, 0
			for id := range lsl.LastBlock + 1 {
				if !mode.Running() && slices.Contains(lsl.ScienceBlocks(), id) && dfee.Refuses(id) {
					refused++
					lengthDue -= id.Length()
					continue
				}
				reply := dfee.Command(request(id))
				length += len(reply.Bytes)
				slowest = max(slowest, reply.Latency)
			}

			Measure("length of the 19 blocks", length).In("bytes").To(Equal(lengthDue))
			if !mode.Running() {
				Measure("science blocks refused", refused).Assuming("hk-outside-run").To(BeZero())
			}
			took := Measure("slowest reply", slowest.Seconds()*1000).In("ms").For("LSL-01")
			if dfee.Box().Bare {
				took.Seen("by the host's clock").Record()
			} else {
				took.Assuming("reply-time").To(BeAtMost(dfee.Limits().ReplyMillis))
			}
		}
	}))

	It("numbers the seconds of each run from 1", Verifies("HK-02"), Needs(Running), With(func(dfee *DFEE) {
		// A unit that numbers its seconds wrongly leaves the start of a run, and all that follows, in doubt.
		dfee.CheckRunStart()

		const lastFrame = frames - 1
		for _, mode := range []lsl.Mode{lsl.Oper, lsl.Diag} {
			dfee.Step("running in %v, and reading HK $04 early and late in a second", mode)
			seen := dfee.Acquire(Run{
				Config: lsl.DefaultConfig(), Seconds: 2, Diagnostic: mode == lsl.Diag,
				Polls: map[int][]lsl.BlockID{lastFrame: {lsl.StatusBlock}},
			})

			for i, s := range slices.Concat(seen.Settling, seen.Seconds) {
				ended := i + 1 // A second's housekeeping is read in the next.
				Measure(fmt.Sprint("NSecFromStart early in second ", ended+1), s.NSecFromStart).To(Equal(ended))
			}
			var late lsl.Housekeeping
			for _, b := range seen.Blocks[lastFrame] {
				late.Read(b)
			}
			Measure("NSecFromStart in the last frame of second 3", late.Second.NSecFromStart).To(Equal(2))
		}
	}))

	It("counts its oscillator in every frame", Verifies("HK-12"), Needs(Running), With(func(dfee *DFEE) {
		dfee.Step("running for 16 s with no pulses")
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Seconds: 16})

		var counts, frameDrift, secondDrift []float64
		for _, s := range seen.Seconds {
			for _, count := range s.TimeClkMonTF {
				counts = append(counts, float64(count))
				frameDrift = append(frameDrift, lsl.DriftPPM(lsl.Clocks(count), 1))
				secondDrift = append(secondDrift, lsl.DriftPPM(s.Clocks(), frames))
			}
		}
		countSpread := slices.Max(counts) - slices.Min(counts)
		bench, limits := dfee.Uncertainty(), dfee.Limits()
		Measure("oscillator drift", Mean(frameDrift)).In("ppm").Uncertain(bench.ClockPPM).To(BeWithin(limits.ClockPPM, 0))
		// The longest and the shortest frame have two edges each.
		Measure("spread of TimeClkMonTF", countSpread).In("clocks").
			Assuming("clock-spread").Allowing(4 * bench.Edge).To(BeAtMost(limits.ClockSpread))
		Plot(Chart{
			Kind: Curve, Title: "Clock drift", X: "seconds", Y: "ppm", Step: 1.0 / frames,
			Series: []Series{
				{Name: "each frame", Values: frameDrift},
				{Name: "mean of its second", Values: secondDrift},
			},
		})
	}))
}

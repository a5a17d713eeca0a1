package suites

import (
	"math"
	"math/rand/v2"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

const (
	ns    = time.Nanosecond
	us    = time.Microsecond
	ms    = time.Millisecond
	clock = lsl.ClockPeriod

	detectors = lsl.Detector(lsl.Detectors)
	frames    = lsl.FramesPerSecond

	// widestWindow is the largest AssoMultWinSize.
	widestWindow = 30
	// clearOfEdge is the clocks by which a pulse keeps away from an edge, so that sampling and jitter
	// cannot move it across.
	clearOfEdge = 4
	// oscillatorTolerance covers the drift within a run, as a fraction, once the clock monitor
	// has been allowed for.
	oscillatorTolerance = 20e-6
)

// configured is the default configuration with some changes.
func configured(change func(*lsl.Config)) lsl.Config {
	c := lsl.DefaultConfig()
	change(&c)
	return c
}

func wideWindow(c *lsl.Config) { c.AssoMultWinSize = widestWindow }

// countingOnly keeps all tags out of the association, so that any rate can be counted.
func countingOnly() lsl.Config {
	return configured(func(c *lsl.Config) { c.AssoEnableAfee, c.AssoEnablePsd = [lsl.Detectors]bool{}, false })
}

// energy is a word that tells n, modulo 16383.
func energy(n int) hsl.Word { return hsl.Energy(uint16(n%16383+1), false) }

// nth spreads things over the detectors in turn.
func nth(n int) lsl.Detector { return lsl.Detector(n % lsl.Detectors) }

// tag is a nominal tag whose energy tells its channel.
func tag(d lsl.Detector) stimulus.Pulse { return stimulus.Tag(d, energy(100+int(d))) }

// tagOn is what is due from [tag]: its channel, with its energy.
func tagOn(d lsl.Detector) Element { return On(d).Carrying(tag(d).Word) }

// briefTag lets a channel fire again soon.
func briefTag(d lsl.Detector, word hsl.Word) stimulus.Pulse {
	return stimulus.Tag(d, word).Lasting(2 * us)
}

func processedPSD(d lsl.Detector) stimulus.Pulse { return stimulus.PSDTag(hsl.ID(true, 7, d)) }
func rejectedPSD(d lsl.Detector) stimulus.Pulse  { return stimulus.PSDTag(hsl.ID(false, 9, d)) }

// vetoing is an ACS pulse whose gate amply covers tags from 0 to 600 ns, under the default configuration.
func vetoing() stimulus.Pulse { return stimulus.Shield(1500 * ns).After(-500 * ns) }

func pattern(pulses ...stimulus.Pulse) []stimulus.Pulse { return pulses }

func patterns(count int, of func(i int) []stimulus.Pulse) [][]stimulus.Pulse {
	all := make([][]stimulus.Pulse, count)
	for i := range all {
		all[i] = of(i)
	}
	return all
}

// halves splits n things in two, in as many ways as it takes for each to be on both sides,
// and for each pair to be parted. It gives the test for each way.
func halves(n int) (ways []func(i int) bool) {
	for bit := 1; bit <= n; bit *= 2 {
		ways = append(ways, func(i int) bool { return (i+1)&bit != 0 })
	}
	return ways
}

// worst keeps the largest of a series of errors, and where it arose. A missing result is the worst of all.
type worst struct {
	error float64
	at    int
}

func (w *worst) add(e float64, at int) {
	if !math.IsNaN(w.error) && (math.IsNaN(e) || math.Abs(e) > math.Abs(w.error)) {
		w.error, w.at = e, at
	}
}

const scatterPeriod = 900 * us

// scatter repeats a pattern at random phases of the 100 ns that dead times count. At some drift, any fixed
// period meets the clock at one phase. Patterns that start together stay together.
func scatter(script *stimulus.Script, start time.Duration, count int, pattern ...stimulus.Pulse) {
	phases := rand.New(rand.NewPCG(uint64(start), 0))
	for i := range count {
		phase := time.Duration(phases.Int64N(int64(2 * clock)))
		script.Add(start+time.Duration(i)*scatterPeriod+phase, pattern...)
	}
}

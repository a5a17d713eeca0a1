package draw

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	us    = time.Microsecond
	clock = lsl.ClockPeriod

	mostPulses = 44
	// leadIn leaves room before a scene's first tag for the delay lines, and for a gate that opens earlier.
	leadIn = 30 * us
)

// Scenes draws the scenes of one run.
type Scenes struct {
	random  *rand.Rand
	config  *lsl.Config
	bench   refmodel.Bench
	profile *lsl.Profile
	// A run without some kind of trouble shows that the condition for it stays clear.
	missingWords, lateWords, wrongAddresses, overfills bool

	pulses   []stimulus.Pulse
	channels []int // The scene takes them in this order.
	taken    int
	tagged   [hsl.PSD + 1]bool
}

// NewScenes starts the scenes for a run's configuration.
func NewScenes(seed uint64, run int, config *lsl.Config, bench refmodel.Bench, profile *lsl.Profile) *Scenes {
	s := &Scenes{random: rand.New(rand.NewPCG(seed, uint64(run)+1)), config: config, bench: bench, profile: profile}
	s.overfills = run >= firstOverfilling
	s.missingWords, s.wrongAddresses = run%3 != 0 || s.overfills, run%2 != 0
	s.lateWords = s.missingWords && run%4 != 0
	s.channels = s.random.Perm(lsl.Detectors)
	return s
}

// AwkwardWords are those that a channel's data could be mistaken for: a time-out, the idle line and the markers.
func AwkwardWords(profile *lsl.Profile, d lsl.Detector) [6]hsl.Word {
	m := &profile.HSL
	return [...]hsl.Word{hsl.TimedOut, 0xFFFF, hsl.Word(m.SE), hsl.Word(m.ME), hsl.Word(m.PE), hsl.Word(m.SP) + hsl.Word(d)}
}

// Next draws a scene, and takes out pulses until its result is sure.
func (s *Scenes) Next() *refmodel.Prediction {
	s.compose()
	pulses := slices.Clone(s.pulses[:min(len(s.pulses), mostPulses)])
	for {
		prediction, err := refmodel.Predict(s.config, s.bench, pulses)
		doubt, ambiguous := errors.AsType[*refmodel.Ambiguous](err)
		if !ambiguous {
			return prediction
		}
		pulses = slices.Delete(pulses, doubt.Pulse, doubt.Pulse+1)
	}
}

// Offset draws a time below a limit, by which to move a scene against the unit's clocks.
func (s *Scenes) Offset(limit time.Duration) time.Duration { return s.between(0, limit-1) }

func (s *Scenes) oneIn(n int) bool { return s.random.IntN(n) == 0 }

func (s *Scenes) between(least, most time.Duration) time.Duration {
	return least + time.Duration(s.random.Int64N(int64(max(most-least, 0))+1))
}

// mostlyShort favours the low end of a range.
func (s *Scenes) mostlyShort(least, most time.Duration) time.Duration {
	return s.between(least, s.between(least, most))
}

func (s *Scenes) window() time.Duration {
	if s.config.LowResMode {
		return 2 * time.Duration(s.config.AssoMultWinSize) * clock
	}
	return time.Duration(s.config.AssoMultWinSize) * clock
}

// compose lays out a few objects, with gates and saturating tags among them. Its times are those at the association.
func (s *Scenes) compose() {
	const mostObjects, overfillOneIn, cascadeOneIn, crowdOneIn, lastingOneIn = 5, 6, 40, 50, 16
	s.pulses, s.taken, s.tagged = s.pulses[:0], 0, [hsl.PSD + 1]bool{}
	s.random.Shuffle(len(s.channels), func(i, j int) { s.channels[i], s.channels[j] = s.channels[j], s.channels[i] })
	at := leadIn
	switch {
	case s.overfills && s.oneIn(overfillOneIn):
		s.overfill()
	case s.oneIn(cascadeOneIn):
		s.cascade(at)
	case s.oneIn(crowdOneIn) || s.overfills && s.oneIn(overfillOneIn):
		s.crowd(at)
	case s.oneIn(lastingOneIn):
		s.lasting(at)
	default:
		s.objects(at, 1+s.random.IntN(mostObjects))
	}
}

func (s *Scenes) objects(at time.Duration, count int) {
	for range count {
		end := s.object(at)
		s.surround(at, end)
		if at = end + s.window() + s.bench.Slack() + 2*clock; s.oneIn(2) {
			at += s.mostlyShort(0, 60*us)
		}
	}
}

// step is a time from one tag to the next of the same object.
func (s *Scenes) step() time.Duration {
	longest := max(s.window()-s.bench.Slack()-clock/10, 0)
	switch s.random.IntN(5) {
	case 0:
		return s.between(0, min(2*clock, longest))
	case 1:
		return longest
	default:
		return s.between(0, longest)
	}
}

// channel is mostly one that the scene has not used.
func (s *Scenes) channel() lsl.Detector {
	const repeatOneIn = 12
	if s.taken > 0 && s.oneIn(repeatOneIn) {
		return lsl.Detector(s.channels[s.random.IntN(s.taken)%lsl.Detectors])
	}
	s.taken++
	return lsl.Detector(s.channels[(s.taken-1)%lsl.Detectors])
}

// object adds tags that are meant to join, and gives the time of the last.
func (s *Scenes) object(at time.Duration) time.Duration {
	shapes := [...]string{"A", "A", "A", "AP", "PA", "AP", "PA", "AA", "AA", "AAA", "AAAAA", "P", "PP", "APA", "PAA", "AAP", "PAP"}
	d := s.channel()
	shape, first := shapes[s.random.IntN(len(shapes))], true
	for i, kind := range shape {
		if i > 0 {
			at += s.step()
		}
		switch {
		case kind == 'P':
			s.psdTag(at, d)
		case first:
			s.afeeTag(at, d)
			first = false
		default:
			s.afeeTag(at, s.channel())
		}
	}
	return at
}

// cascade goes round the channels that reach the association. Tags have no word on a second round, if a run allows
// that, since the first round's would still be waiting.
func (s *Scenes) cascade(at time.Duration) {
	live := s.liveChannels()
	const fewestChannels = 6
	length := min(len(live)/2+s.random.IntN(2*hsl.MaxElements), hsl.MaxElements)
	if !s.missingWords {
		length = min(length, len(live))
	}
	start := at
	for i := 0; i < length && len(live) >= fewestChannels; i++ {
		d := lsl.Detector(live[i%len(live)])
		tag := stimulus.Tag(d, s.energy(d)).Lasting(s.leastWidth())
		if i >= len(live) {
			tag = tag.WithoutWord()
		}
		s.addRouted(at, tag)
		at += s.step()
	}
	s.surround(start, at)
}

func (s *Scenes) liveChannels() []int {
	return slices.DeleteFunc(slices.Clone(s.channels), func(d int) bool {
		return !refmodel.TakesWords(s.config, lsl.Detector(d))
	})
}

func (s *Scenes) leastWidth() time.Duration { return refmodel.LeastWidth + s.bench.WidthError }

// add places a pulse so that it reaches the association at a given time.
func (s *Scenes) add(at time.Duration, p stimulus.Pulse) {
	if p.HasWord && !s.missingWords && !refmodel.TakesWords(s.config, lsl.Detector(p.Line)) {
		p = p.WithoutWord() // It would be dropped.
	}
	s.pulses = append(s.pulses, p.After(at-refmodel.Delay(s.config, p.Line)))
}

// addRouted adds a nominal tag, and under RouteSat the saturating tag that takes its place.
func (s *Scenes) addRouted(at time.Duration, tag stimulus.Pulse) {
	if s.config.RouteMode == lsl.RouteSat {
		s.add(at, stimulus.Saturation(lsl.Detector(tag.Line)).Lasting(s.mostlyShort(s.leastWidth(), 4*tag.Width.Duration())))
		at += s.between(-us, us/2)
	}
	s.add(at, tag)
}

func (s *Scenes) energy(d lsl.Detector) hsl.Word {
	if awkward := AwkwardWords(s.profile, d); s.oneIn(2) {
		return awkward[s.random.IntN(len(awkward))]
	}
	return hsl.Word(s.random.Uint32())
}

// inTime is how long after its tag begins a word is surely taken.
func (s *Scenes) inTime() time.Duration {
	return s.config.Tmiss().Duration() - refmodel.WordMargin
}

func (s *Scenes) afeeTag(at time.Duration, d lsl.Detector) {
	longest := min(s.inTime()-s.bench.WordTime, stimulus.TagWidth*3/2)
	tag := stimulus.Tag(d, s.energy(d)).Lasting(s.mostlyShort(s.leastWidth(), longest))
	s.addRouted(at, s.timeWord(at, tag))
}

func (s *Scenes) psdTag(at time.Duration, d lsl.Detector) {
	const unprocessedOneIn, oddOneIn = 4, 5
	id := hsl.ID(!s.oneIn(unprocessedOneIn), uint16(s.random.Uint32()), d)
	if s.wrongAddresses && s.oneIn(oddOneIn) {
		id = s.energy(d)
	}
	tag := stimulus.PSDTag(id).Lasting(s.mostlyShort(s.leastWidth(), us))
	if s.config.RouteMode < lsl.RouteAcLeft {
		s.add(at, s.timeWord(at, tag))
		return
	}
	// The gate's edge stands for the PSD tag, which must then have no effect.
	width, length := s.shieldSize()
	if s.config.RouteMode == lsl.RouteAcBoth && s.oneIn(2) && at > length+leadIn/2 {
		at -= length
	}
	if s.add(at, stimulus.Shield(width)); s.oneIn(2) {
		s.add(at+s.between(-us, us), tag)
	}
}

// timeWord sends a tag's word at once, or later but in time, or too late, or never.
func (s *Scenes) timeWord(at time.Duration, tag stimulus.Pulse) stimulus.Pulse {
	const missingOneIn, lateOneIn, slowOneIn = 12, 12, 6
	soonest, inTime := tag.Width.Duration()+s.bench.WordTime, s.inTime()
	followsWord := s.tagged[tag.Line]
	s.tagged[tag.Line] = true
	switch {
	case s.missingWords && s.oneIn(missingOneIn):
		return tag.WithoutWord()
	case s.lateWords && s.oneIn(lateOneIn):
		late := s.config.Tmiss().Duration() + s.between(20*us, 100*us)
		if s.oneIn(2) { // A tag with no word of its own comes for it.
			s.add(at+late+s.between(0, 5*us), tag.WithoutWord())
		}
		return tag.WordAt(max(late, soonest))
	case followsWord:
		return tag.WordAt(max(inTime, soonest))
	case s.oneIn(slowOneIn):
		return tag.WordAt(s.between(soonest, inTime))
	}
	return tag
}

// shieldSize draws an ACS pulse's width, often close to the threshold, and gives its gate's length too.
func (s *Scenes) shieldSize() (width, length time.Duration) {
	c := s.config
	threshold, margin := time.Duration(int(c.XtndThresh)+2)*clock, s.bench.Slack()+s.bench.WidthError+3*clock
	if widest := threshold - margin; widest >= s.leastWidth() && !s.oneIn(3) {
		if width = s.mostlyShort(s.leastWidth(), widest); s.oneIn(4) {
			width = widest
		}
		return width, width + time.Duration(int(c.XtndGateBelow)-1)*clock
	}
	width = max(threshold+margin, s.leastWidth()) + s.mostlyShort(0, 2*us)
	return width, width + time.Duration(4*int(c.XtndGateAbove)-1)*clock
}

// surround may add a gate with an edge in or near an object, more ACS pulses, and a saturating tag.
func (s *Scenes) surround(first, last time.Duration) {
	const saturatingOneIn = 4
	if s.oneIn(3) || s.config.AcMode == lsl.AcInverted && s.oneIn(2) {
		width, length := s.shieldSize()
		near := s.bench.Slack() + 4*clock
		opens := s.between(first-2*near, last+2*near)
		switch s.random.IntN(3) {
		case 0:
			opens = first - s.between(near, length/2)
		case 1:
			opens -= length
		}
		opens = max(opens, leadIn/4)
		for s.add(opens, stimulus.Shield(width)); s.oneIn(3); s.add(opens, stimulus.Shield(width)) {
			opens += s.between(width+2*refmodel.LeastGap, length+2*us)
			width, length = s.shieldSize()
		}
	}
	if s.oneIn(saturatingOneIn) && (s.config.RouteMode != lsl.RouteSat || s.missingWords) {
		d := lsl.Detector(s.channels[s.random.IntN(s.taken+1)%lsl.Detectors])
		s.add(s.between(first-2*us, last+2*us), stimulus.Saturation(d).Lasting(s.mostlyShort(s.leastWidth(), stimulus.SaturationWidth)))
	}
}

package refmodel

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// compareEvents words the first difference between the events that are due and those that came, if there is one.
func (s *Played) compareEvents() string {
	came := [hsl.SP]int{len(s.Came.Singles), len(s.Came.Multiples), len(s.Came.PSDEvents)}
	var due [hsl.SP]int
	for _, e := range s.Events {
		i := due[e.Kind]
		if due[e.Kind]++; i >= came[e.Kind] {
			return fmt.Sprintf("%s was due, and did not come", s.describeDue(e))
		}
		var difference string
		var at hsl.Time
		switch e.Kind {
		case hsl.SE:
			got := s.Came.Singles[i]
			difference, at = compareTag(e.Elements[0], got.Detector, got.Energy), got.Time
		case hsl.PE:
			difference, at = s.comparePair(e, s.Came.PSDEvents[i]), s.Came.PSDEvents[i].Time
		default:
			difference, at = s.compareMultiple(e.Elements, s.Came.Multiples[i]), s.Came.Multiples[i].Time
		}
		if times := s.times(e); difference == "" && !times.holds(int(at)) {
			difference = fmt.Sprintf("time %v was due, got %d", times, at)
		}
		if difference != "" {
			return fmt.Sprintf("%v %d of the scene, on %s: %s", e.Kind, i+1, where(e.Elements[0].Detector), difference)
		}
	}
	for kind := range hsl.SP {
		if came[kind] > due[kind] {
			return fmt.Sprintf("%s came, and was not due", s.describeCame(kind, due[kind]))
		}
	}
	return ""
}

// times allows for the cables, which delay all tags against the 8 Hz edge, and for rounding down or to the nearest.
func (s *Played) times(e Event) span {
	const early, late, unit = 10 * time.Microsecond, 25 * time.Microsecond, float64(hsl.TimeUnit)
	units := func(t time.Duration) float64 { return (s.Origin + float64(t)/float64(clock)) / unit }
	drift := time.Duration(float64(e.begins) * s.bench.Drift)
	return span{int(units(e.begins - early - drift)), int(units(e.begins+late+drift) + 0.5)}
}

func compareTag(due Element, detector lsl.Detector, word hsl.Word) string {
	switch {
	case detector != due.Detector:
		return "got " + where(detector)
	case word != due.Word:
		return fmt.Sprintf("%s was due from %s, got %s", hex(due.Word), where(detector), hex(word))
	}
	return ""
}

// deltaTs are the values that the time from one tag to another may have, in the unit of ΔT.
func (p *Prediction) deltaTs(from, to Element) span {
	s := p.bench.apart(from.instant, to.instant)
	if p.config.LowResMode {
		return span{s.least >> 1, (s.most + 1) >> 1}
	}
	return s
}

func (s *Played) comparePair(due Event, came hsl.PSDEvent) string {
	afee, psd := due.Elements[0], due.Elements[1]
	if difference := compareTag(afee, came.Detector, came.Energy); difference != "" {
		return difference
	}
	timedOut := !psd.Received && !psd.fake && came.ID == hsl.TimedOut
	switch deltaTs := s.deltaTs(afee, psd); {
	case !s.config.EvtSetTimeFmtPE || timedOut:
		return compareTag(psd, hsl.PSD, came.ID)
	case came.ID.Label() != psd.Word.Label():
		return fmt.Sprintf("label $%03X was due, got $%03X", psd.Word.Label(), came.ID.Label())
	case !deltaTs.holds(int(came.ID.Timing())):
		return fmt.Sprintf("a ΔT of %v from the AFEE tag to the PSD tag was due, got %d", deltaTs, came.ID.Timing())
	}
	s.noteDeltaT(hsl.PE, due.Elements, afee, psd, int(came.ID.Timing()))
	return ""
}

// compareTimedOutIDs is for events that are otherwise as due. The manual does not say whether a timed-out id keeps
// its ΔT in the timing format, so comparePair takes $0000 too.
func (s *Played) compareTimedOutIDs() (difference string, found bool) {
	came := s.Came.PSDEvents
	for _, e := range s.Events {
		if e.Kind != hsl.PE {
			continue
		}
		id, psd := came[0].ID, e.Elements[1]
		if came = came[1:]; psd.Received || psd.fake {
			continue
		}
		found = true
		if deltaTs := s.deltaTs(e.Elements[0], psd); !deltaTs.holds(int(id.Timing())) {
			return fmt.Sprintf("a ΔT of %v was due in a PE whose id timed out, got %s", deltaTs, hex(id)), true
		}
	}
	return "", found
}

// compareDetached needs no assumption, whatever the other channels do: Table 7 detaches a front end that is in reset.
func (s *Played) compareDetached() (difference string) {
	check := func(d lsl.Detector) {
		if d < hsl.PSD && s.config.RstFrontAfee[d] {
			difference = fmt.Sprintf("an event came on %s, whose front end is in reset", where(d))
		}
	}
	for _, e := range s.Came.Singles {
		check(e.Detector)
	}
	for _, e := range s.Came.PSDEvents {
		check(e.Detector)
	}
	for _, e := range s.Came.Multiples {
		for _, tag := range e.Elements {
			check(tag.Detector)
		}
	}
	return difference
}

func (s *Played) compareMultiple(due []Element, came hsl.Multiple) string {
	if len(came.Elements) != len(due) {
		return fmt.Sprintf("%d elements were due, got %d", len(due), len(came.Elements))
	}
	switch code := came.Elements[0].DT; {
	case len(due) == 1 && code != 0:
		return fmt.Sprint("a lone element has the ΔT code ", code)
	case len(due) > 1 && code == 0 && came.Elements[1].DT == 1 && !s.config.LowResMode:
		return "the second element has a ΔT of 1, but the first has the code 0"
	}
	var used uint32
	var before Element
	for i, got := range came.InTimeOrder() {
		match := 0
		for match < len(due) && (due[match].Detector != got.Detector || used&(1<<match) != 0) {
			match++
		}
		if match == len(due) {
			return fmt.Sprintf("element %d is on %s, which was not due", i+1, where(got.Detector))
		}
		tag := due[match]
		if difference := compareTag(tag, got.Detector, got.Word); difference != "" {
			return difference
		}
		if i > 0 {
			if deltaTs := s.blurredDeltaTs(due, before, tag); !deltaTs.holds(int(got.DT)) {
				return fmt.Sprintf("a ΔT of %v from %s to %s was due, got %d",
					deltaTs, where(before.Detector), where(tag.Detector), got.DT)
			}
			s.noteDeltaT(hsl.ME, due, before, tag, int(got.DT))
		}
		used, before = used|1<<match, tag
	}
	return ""
}

// blurredDeltaTs allows one unit more beside tags that may be one unit apart, as "Object & event timing" does.
func (p *Prediction) blurredDeltaTs(all []Element, from, to Element) span {
	s := p.deltaTs(from, to)
	hasNeighbour := func(tag Element) bool {
		return slices.ContainsFunc(all, func(other Element) bool {
			if other == tag || (other.at-tag.at).Abs() > WordMargin {
				return false
			}
			gap := p.deltaTs(tag, other)
			return gap.least <= 1 && gap.most >= -1
		})
	}
	if hasNeighbour(from) || hasNeighbour(to) {
		return span{s.least - 1, s.most + 1}
	}
	return s
}

func where(d lsl.Detector) string {
	if d == hsl.PSD {
		return "the PSD"
	}
	return fmt.Sprint("detector ", int(d))
}

// describe words each event that was due, and each that came.
func (s *Played) describe() (due, came []string) {
	for _, e := range s.Events {
		due = append(due, s.describeDue(e))
	}
	for kind, count := range [hsl.SP]int{len(s.Came.Singles), len(s.Came.Multiples), len(s.Came.PSDEvents)} {
		for i := range count {
			came = append(came, s.describeCame(hsl.Kind(kind), i))
		}
	}
	return due, came
}

func (p *Prediction) describeDue(e Event) string {
	var parts []string
	for i, tag := range e.Elements {
		detail := hex(tag.Word)
		switch {
		case i == 0:
		case e.Kind == hsl.ME:
			deltaTs := p.blurredDeltaTs(e.Elements, e.Elements[i-1], tag)
			detail += fmt.Sprint(", ΔT ", span{max(deltaTs.least, 0), deltaTs.most})
		case p.config.EvtSetTimeFmtPE:
			detail = fmt.Sprintf("label $%03X, ΔT %v", tag.Word.Label(), p.deltaTs(e.Elements[0], tag))
		}
		parts = append(parts, describeTag(tag.Detector, detail))
	}
	return describeEvent(e.Kind, parts...)
}

func (s *Played) describeCame(kind hsl.Kind, i int) string {
	switch kind {
	case hsl.SE:
		e := s.Came.Singles[i]
		return describeEvent(kind, describeTag(e.Detector, hex(e.Energy)))
	case hsl.PE:
		e := s.Came.PSDEvents[i]
		id := hex(e.ID)
		if s.config.EvtSetTimeFmtPE {
			id = fmt.Sprintf("label $%03X, ΔT %d", e.ID.Label(), e.ID.Timing())
		}
		return describeEvent(kind, describeTag(e.Detector, hex(e.Energy)), describeTag(hsl.PSD, id))
	default:
		var parts []string
		for _, e := range s.Came.Multiples[i].Elements {
			parts = append(parts, describeTag(e.Detector, fmt.Sprint(hex(e.Word), ", ΔT ", e.DT)))
		}
		return describeEvent(kind, parts...)
	}
}

func describeTag(d lsl.Detector, detail string) string { return where(d) + " (" + detail + ")" }

func describeEvent(kind hsl.Kind, tags ...string) string {
	const mostListed = 5
	if len(tags) > mostListed {
		tags = append(tags[:mostListed-1], fmt.Sprint(len(tags)-mostListed+1, " more"))
	}
	return fmt.Sprint(kind, " on ", strings.Join(tags, " and "))
}

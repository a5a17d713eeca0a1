package evidence

import (
	"fmt"
	"slices"

	"example.com/egse/fixtures"
)

// Standing is what a run showed of an assumption.
type Standing string

// The standings.
const (
	Confirmed     Standing = "confirmed"
	OtherReading  Standing = "another reading holds"
	Refuted       Standing = "refuted"
	NotObservable Standing = "not observable"
)

// Finding is what a run showed of one assumption, and where.
type Finding struct {
	Assumption string   `json:"assumption"`
	Standing   Standing `json:"standing"`
	// Reading names the reading that holds, if that is not the assumed one.
	Reading string `json:"reading,omitempty"`
	Seen    string `json:"seen"`
	// Frames hold the traffic that shows it: for a finding that draws on many measurements, the most telling one's.
	Frames Span `json:"frames"`
}

// Essential tells whether nothing can be judged without an assumption. A run settles these for itself,
// and commissioning never sets them aside.
func Essential(assumption string) bool {
	return slices.Contains([]string{"checksum", "reply", "mode", "hsl"}, assumption)
}

// Finding is what the run showed of an assumption, if it showed anything.
func (r *Record) Finding(assumption string) (Finding, bool) {
	if i := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.Assumption == assumption }); i >= 0 {
		return r.Findings[i], true
	}
	return Finding{}, false
}

// probe is a measurement with limits that rest on assumptions.
type probe struct {
	Measurement
	restsOn []string
}

// holds tells whether the value fits a reading of an assumption; "" is the assumed reading.
func (p probe) holds(assumption, reading string) bool {
	if fits, stated := p.Fits[reading]; stated && p.restsOn[0] == assumption {
		return fits
	}
	return p.WithinLimits()
}

func (r *Record) probes() (all []probe) {
	for _, s := range r.Specs {
		if s.Outcome == Aborted || s.Outcome == BenchFault {
			continue // What cut it short may have spoilt its measurements.
		}
		for _, m := range s.Measurements {
			restsOn := slices.DeleteFunc(slices.Concat(m.Assumes, s.Assumes), Essential)
			if len(restsOn) > 0 && (m.Low != nil || m.High != nil) && m.Outcome != Inconclusive {
				all = append(all, probe{m, restsOn})
			}
		}
	}
	return all
}

// trial weighs a commissioning's measurements against the assumptions.
type trial struct {
	readings map[string][]string // By assumption, those that still stand. "" is the assumed one.
	against  map[string]probe    // By assumption, the first measurement that its assumed reading failed.
}

func (t *trial) refuted(assumption string) bool { return len(t.readings[assumption]) == 0 }

func (t *trial) surviving(p probe) []string {
	first := p.restsOn[0]
	return slices.DeleteFunc(slices.Clone(t.readings[first]), func(reading string) bool { return !p.holds(first, reading) })
}

func (t *trial) narrow(assumption string, to []string, by probe) {
	if _, noted := t.against[assumption]; !noted && !slices.Contains(to, "") || len(to) == 0 && !t.refuted(assumption) {
		t.against[assumption] = by
	}
	t.readings[assumption] = to
}

// weigh goes by the measurements that rest on one assumption first. One that rests on several, and that fails with none
// of them refuted already, cannot say which is wrong, and so refutes them all.
func weigh(probes []probe) *trial {
	t := &trial{readings: map[string][]string{}, against: map[string]probe{}}
	for _, a := range fixtures.Assumptions() {
		t.readings[a.ID] = []string{""}
	}
	for _, reading := range fixtures.Readings() {
		t.readings[reading.Assumption] = append(t.readings[reading.Assumption], reading.Name)
	}
	var joint []probe
	for _, p := range probes {
		if len(p.restsOn) == 1 {
			t.narrow(p.restsOn[0], t.surviving(p), p)
		} else {
			joint = append(joint, p)
		}
	}
	for _, p := range joint {
		if slices.ContainsFunc(p.restsOn, t.refuted) {
			continue
		}
		surviving := t.surviving(p)
		t.narrow(p.restsOn[0], surviving, p)
		for _, other := range p.restsOn[1:] {
			if len(surviving) == 0 {
				t.narrow(other, nil, p)
			}
		}
	}
	return t
}

// TryAssumptions gives a finding for every assumption, from the measurements of a commissioning.
// Those that the run settled directly stand as they are.
func (r *Record) TryAssumptions() (findings []Finding) {
	probes := r.probes()
	t := weigh(probes)
	for _, a := range fixtures.Assumptions() {
		var telling []probe
		for _, p := range probes {
			if slices.Contains(p.restsOn, a.ID) && !slices.ContainsFunc(p.restsOn, t.refuted) {
				telling = append(telling, p)
			}
		}
		f, settled := r.Finding(a.ID)
		against := t.against[a.ID]
		switch {
		case settled && slices.Contains(r.Learnt, a.ID):
			f.Standing, f.Reading = OtherReading, "learnt from the unit"
		case settled:
		case t.refuted(a.ID):
			f = Finding{Standing: Refuted, Seen: against.String(), Frames: against.Frames}
		case len(telling) == 0:
			f = Finding{Standing: NotObservable, Seen: "no check that ran on this bench can show it"}
		case t.readings[a.ID][0] != "":
			f = Finding{Standing: OtherReading, Reading: t.readings[a.ID][0], Seen: against.String(), Frames: against.Frames}
		default:
			seen := fmt.Sprintf("every measurement that rests on it holds: %d in all, such as %s", len(telling), telling[0].Label())
			f = Finding{Standing: Confirmed, Seen: seen, Frames: telling[0].Frames}
		}
		f.Assumption = a.ID
		findings = append(findings, f)
	}
	return findings
}

package evidence

import (
	"strconv"
	"strings"
	"time"

	"example.com/egse/lsl"
)

// BoxNames names the bench's boxes, so that a later run can tell whether it is on the same ones.
func (b Bench) BoxNames() string {
	var names []string
	for _, box := range b.Boxes {
		names = append(names, strings.TrimSpace(box.Model+" "+box.Serial))
	}
	return strings.Join(names, ", ")
}

// CommissionedProfile is the profile that a commissioning has earned. It is nil for any other run, and for a
// commissioning that failed or was cut short, since the reference or the bench is then not to be trusted.
// One that found nothing earns none either.
func (r *Record) CommissionedProfile() *lsl.Profile {
	if !r.Commissioning || r.Reason != "" || r.Verdict == Failed {
		return nil
	}
	p := *r.Profile
	if r.Emulated {
		p = withNothingConfirmed(p) // The record's profile confirms all for an emulator, on nobody's word.
	}
	c := &lsl.Commissioning{
		Unit: r.Unit, Date: r.Started.Truncate(time.Second), Station: r.Station, Boxes: r.Bench.BoxNames(),
		Emulated:  r.Emulated || r.Bench.Combined.Rehearsal,
		Confirmed: []string{}, Refuted: []string{}, Readings: map[string]string{},
	}
	for _, f := range r.Findings {
		switch {
		case f.Standing == OtherReading && f.Assumption == "run-start":
			frames, _ := strconv.Atoi(f.Reading) // The reading is that number.
			c.StartFrames, c.Confirmed = uint8(frames), append(c.Confirmed, f.Assumption)
		case f.Standing == Confirmed, f.Standing == OtherReading && Essential(f.Assumption):
			c.Confirmed = append(c.Confirmed, f.Assumption)
		case f.Standing == OtherReading:
			c.Readings[f.Assumption] = f.Reading
		case f.Standing == Refuted:
			c.Refuted = append(c.Refuted, f.Assumption)
		}
	}
	if len(c.Confirmed)+len(c.Refuted)+len(c.Readings) == 0 {
		return nil
	}
	p.Commissioning = c
	return &p
}

func withNothingConfirmed(p lsl.Profile) lsl.Profile {
	for _, confirmed := range []*bool{
		&p.Checksum.Confirmed, &p.Reply.Confirmed, &p.Refusal.Confirmed, &p.Mode.Confirmed, &p.Restart.Confirmed,
		&p.Maintenance.Confirmed, &p.Load.Confirmed, &p.Dump.Confirmed, &p.HSL.Confirmed, &p.Words.Confirmed,
	} {
		*confirmed = false
	}
	p.Behaviour.Confirmed = nil
	return p
}

package replay

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"example.com/egse/internal/evidence"
)

// difference is how a replayed part of a run differs from the recorded one.
type difference struct {
	first error
	// change says what change of procedure would explain it. It is empty if none would.
	change string
}

func (d *difference) explainAs(change string) {
	if d.change != "" {
		d.change = change
	}
}

func sameJSON[T any](a, b T) bool {
	first, errA := json.Marshal(a)
	second, errB := json.Marshal(b)
	return errA == nil && errB == nil && bytes.Equal(first, second)
}

// compareSpecs gives nil if a replayed spec is as recorded. Traffic is where it left the recording, if it did.
func compareSpecs(recorded, replayed *evidence.Spec, traffic error, wordForWord bool) *difference {
	if !wordForWord {
		recorded, replayed = withoutRemarks(*recorded), withoutRemarks(*replayed)
	}
	if d := trafficDifference(traffic); d != nil {
		// A measurement that differs says more than the traffic that then does.
		taken := min(len(recorded.Measurements), len(replayed.Measurements))
		if err := firstMeasurement(recorded.Measurements[:taken], replayed.Measurements[:taken]); err != nil {
			d.first = err
		}
		return d
	}
	first := firstDifference(recorded, replayed)
	if first == nil {
		return nil
	}
	return &difference{first, changeOfProcedure(recorded, replayed)}
}

// withoutRemarks leaves out the words that explain a result, which a release may improve.
func withoutRemarks(s evidence.Spec) *evidence.Spec {
	s.Reason, s.Measurements = "", slices.Clone(s.Measurements)
	for i := range s.Measurements {
		s.Measurements[i].Detail = ""
	}
	return &s
}

func firstMeasurement(recorded, replayed []evidence.Measurement) error {
	for i := range max(len(recorded), len(replayed)) {
		if i < min(len(recorded), len(replayed)) && sameJSON(recorded[i], replayed[i]) {
			continue
		}
		describe := func(all []evidence.Measurement) string {
			if i >= len(all) {
				return "nothing"
			}
			m := all[i]
			return fmt.Sprintf("%v (%s, margin %s, frames %d to %d)", m, m.Outcome, evidence.Number(m.Margin), m.Frames.First, m.Frames.Last)
		}
		return fmt.Errorf("measurement %d differs\n  the record has:   %s\n  the replay gives: %s", i+1, describe(recorded), describe(replayed))
	}
	return nil
}

func firstDifference(recorded, replayed *evidence.Spec) error {
	if err := firstMeasurement(recorded.Measurements, replayed.Measurements); err != nil {
		return err
	}
	switch {
	case recorded.Outcome != replayed.Outcome:
		return fmt.Errorf("the record says %s, and the replay %s", recorded.Outcome, replayed.Outcome)
	case recorded.Reason != replayed.Reason:
		return fmt.Errorf("the record gives the reason %q, and the replay %q", recorded.Reason, replayed.Reason)
	case !sameSteps(recorded, replayed) || !sameDeclarations(recorded, replayed):
		return errors.New("its steps, frames or requirements differ")
	case !sameIllustrations(recorded, replayed):
		return errors.New("its charts, coverage or mismatches differ")
	}
	return nil
}

func sameSteps(a, b *evidence.Spec) bool { return a.Frames == b.Frames && sameJSON(a.Steps, b.Steps) }

func sameIllustrations(a, b *evidence.Spec) bool {
	return sameJSON(a.Charts, b.Charts) && sameJSON(a.Coverage, b.Coverage) && sameJSON(a.Mismatches, b.Mismatches)
}

func sameDeclarations(a, b *evidence.Spec) bool {
	return a.Needs == b.Needs && slices.Equal(a.Requirements, b.Requirements) && slices.Equal(a.Assumes, b.Assumes)
}

// changeOfProcedure says what has changed in a spec that still sends the recorded traffic. It gives "" if the spec
// takes the same steps and measurements against the same limits, and yet a value differs.
func changeOfProcedure(recorded, replayed *evidence.Spec) string {
	sameCheck := func(a, b evidence.Measurement) bool {
		a.Value, a.Margin, a.Outcome, a.Fits = b.Value, b.Margin, b.Outcome, b.Fits
		return sameJSON(a, b)
	}
	sameValue := func(a, b evidence.Measurement) bool { return sameJSON(a.Value, b.Value) }
	switch {
	case recorded.Revision != replayed.Revision:
		return "it has been revised"
	case !sameSteps(recorded, replayed):
		return "it takes other steps"
	case !slices.EqualFunc(recorded.Measurements, replayed.Measurements, sameCheck):
		return "it has other measurements, limits or assumptions"
	case !slices.EqualFunc(recorded.Measurements, replayed.Measurements, sameValue):
		return ""
	case !sameDeclarations(recorded, replayed):
		return "it has other requirements or assumptions"
	case !sameIllustrations(recorded, replayed):
		return "it has other charts, coverage or mismatches"
	}
	return "it judges the same values differently"
}

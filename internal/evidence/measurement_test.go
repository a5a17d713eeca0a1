package evidence_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

func TestLimitsIncludeTheirEnds(t *testing.T) {
	for name, c := range map[string]struct {
		value, low, high, margin *float64
		outcome                  evidence.Outcome
		limits                   string
	}{
		"inside":          {new(4.0), new(1.0), new(5.0), new(1.0), evidence.Passed, "1 to 5"},
		"on the low end":  {new(1.0), new(1.0), nil, new(0.0), evidence.Passed, "at least 1"},
		"on the high end": {new(5.0), nil, new(5.0), new(0.0), evidence.Passed, "at most 5"},
		"below":           {new(0.5), new(1.0), new(5.0), new(-0.5), evidence.Failed, "1 to 5"},
		"above":           {new(7.0), new(5.0), new(5.0), new(-2.0), evidence.Failed, "5"},
		"no value":        {nil, new(1.0), nil, nil, evidence.Failed, "at least 1"},
		"no limits":       {new(4.0), nil, nil, nil, evidence.Recorded, "not judged"},
	} {
		g, m := NewWithT(t), evidence.Measurement{Value: c.value, Low: c.low, High: c.high}
		m.Judge()
		g.Expect(m.Outcome).To(Equal(c.outcome), name)
		g.Expect(m.Margin).To(Equal(c.margin), name)
		g.Expect(m.Limits()).To(Equal(c.limits), name)
		g.Expect(m.Bad()).To(Equal(c.outcome == evidence.Failed), name)
	}
}

func TestNumbersHaveThreeDecimalsAndNoNegativeZero(t *testing.T) {
	g := NewWithT(t)
	for value, text := range map[float64]string{1.23456: "1.235", 2e7: "20000000", -0.0001: "0"} {
		g.Expect(evidence.Number(&value)).To(Equal(text))
	}
	g.Expect(evidence.Number(nil)).To(Equal("none"))
}

func wrongTags() evidence.Measurement {
	m := evidence.Measurement{
		Name: "CntAfeeTT", Channel: new(lsl.Detector(7)), Value: new(9.0), Low: new(10.0), High: new(10.0), Unit: "tags",
		Requirement: "HK-04", Frames: evidence.Span{First: 8, Last: 24},
	}
	m.Judge()
	return m
}

func TestAFailureSaysWhatWasDoneExpectedAndSeen(t *testing.T) {
	wrong := wrongTags()
	spec := evidence.Spec{
		Steps: []evidence.Step{{Text: "sending tags"}}, Reason: "the procedure stopped",
		Measurements: []evidence.Measurement{{Name: "sound", Outcome: evidence.Passed}, wrong, wrong, wrong},
	}
	NewWithT(t).Expect(spec.Explain(2)).To(Equal(`while sending tags (frames 8 to 24):
  CntAfeeTT, channel 7: expected 10 tags, saw 9 tags [HK-04]
  CntAfeeTT, channel 7: expected 10 tags, saw 9 tags [HK-04]
  and 1 more in the record
the procedure stopped`))
}

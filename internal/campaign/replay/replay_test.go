package replay_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2/dsl/core"
	. "github.com/onsi/gomega"

	"example.com/egse/hw/emulator"
	"example.com/egse/internal/campaign"
	"example.com/egse/internal/campaign/replay"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/recording"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// counting is a spec that can be changed in each way that a release might change one.
type counting struct {
	name                        string
	tags, slack, bias, revision int
	remark                      string
	readsFirst, declinesToJudge bool
}

func (c counting) declare() {
	It(c.name, Verifies("HK-04"), Needs(Pulsing), Revision(c.revision), With(func(dfee *DFEE) {
		if c.declinesToJudge {
			dfee.CannotJudge("the bench is unfit")
		}
		if c.readsFirst {
			dfee.Summary()
		}
		var script stimulus.Script
		script.Repeat(time.Millisecond, time.Millisecond, c.tags, stimulus.Tag(3, 0x4123))
		seen := dfee.Acquire(Run{Config: lsl.DefaultConfig(), Script: &script})
		counted := int(seen.Seconds[0].CntAfeeTT[3]) + c.bias
		Measure("tags", counted).Seen("%s", c.remark).To(BeWithin(float64(c.slack), c.tags))
	}))
}

func suiteOf(specs []counting) []campaign.Suite {
	return []campaign.Suite{{Name: "sample", Specs: func() {
		for _, spec := range specs {
			spec.declare()
		}
	}}}
}

// The first spec surveys the cables for all, and the second does nothing but start the clock.
var released = []counting{{name: "a", tags: 5}, {name: "idle", declinesToJudge: true}, {name: "b", tags: 6}, {name: "c", tags: 7}}

type memory struct{ bytes.Buffer }

func (*memory) Sync() error { return nil }

type sample struct{ record, links []byte }

func record(t *testing.T) sample {
	t.Helper()
	g := NewWithT(t)
	options := emulator.Options{Powered: true}
	options.Skew[stimulus.Afee(3)] = 130 * time.Nanosecond
	box, err := emulator.New(options)
	g.Expect(err).NotTo(HaveOccurred())
	var file memory
	recorder, err := recording.Record(box, &file, time.Now(), "", func(err error) { t.Error(err) })
	g.Expect(err).NotTo(HaveOccurred())
	c := campaign.Campaign{Suites: suiteOf(released), Box: recorder, Record: &evidence.Record{Setup: evidence.Setup{
		Bench: evidence.Bench{Combined: box.Info()}, Profile: lsl.DefaultProfile(),
		BaseConfig: evidence.SettingsOf(lsl.DefaultConfig()), Limits: evidence.DefaultLimits(),
	}}}
	g.Expect(c.Run(t.Context())).To(Succeed())
	g.Expect(recorder.Finish()).To(Succeed())
	text, err := json.Marshal(c.Record)
	g.Expect(err).NotTo(HaveOccurred())
	return sample{text, file.Bytes()}
}

func (s sample) replay(t *testing.T, specs []counting, byThisProgram bool, forge func(*evidence.Record)) replay.Result {
	t.Helper()
	e := replay.Evidence{Links: bytes.NewReader(s.links), ByThisProgram: byThisProgram}
	NewWithT(t).Expect(json.Unmarshal(s.record, &e.Record)).To(Succeed())
	if forge != nil {
		forge(e.Record)
	}
	result, err := replay.Run(t.Context(), e, suiteOf(specs))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return result
}

func changing(i int, change func(*counting)) []counting {
	specs := slices.Clone(released)
	change(&specs[i])
	return specs
}

func TestALaterReleaseConfirmsWhatItHasNotChanged(t *testing.T) {
	s := record(t)
	for name, c := range map[string]struct {
		specs   []counting
		changed []string
	}{
		"nothing":                {released, nil},
		"a remark":               {changing(2, func(c *counting) { c.remark = "better words" }), nil},
		"a spec added in front":  {slices.Insert(slices.Clone(released), 0, counting{name: "new", tags: 1}), nil},
		"the order":              {[]counting{released[0], released[3], released[1], released[2]}, nil},
		"a revision alone":       {changing(2, func(c *counting) { c.revision = 1 }), nil},
		"the pulses":             {changing(2, func(c *counting) { c.tags++ }), []string{"sample: b"}},
		"a limit":                {changing(2, func(c *counting) { c.slack++ }), []string{"sample: b"}},
		"a revised value":        {changing(2, func(c *counting) { c.bias, c.revision = 1, 1 }), []string{"sample: b"}},
		"the last spec":          {changing(3, func(c *counting) { c.readsFirst = true }), []string{"sample: c"}},
		"a spec that now runs":   {changing(1, func(c *counting) { c.declinesToJudge = false }), []string{"sample: idle"}},
		"the spec that surveys":  {changing(0, func(c *counting) { c.readsFirst = true }), []string{"sample: a"}},
		"the surveyor's removal": {released[1:], []string{"sample: a"}},
	} {
		t.Run(name, func(t *testing.T) {
			g, result := NewWithT(t), s.replay(t, c.specs, false, nil)
			g.Expect(result.Difference).NotTo(HaveOccurred())
			var changed []string
			for _, change := range result.Changed {
				changed = append(changed, change.Title)
			}
			g.Expect(changed).To(Equal(c.changed), "%v", result.Changed)
			g.Expect(result.Specs).To(Equal(len(released) - len(c.changed)))
		})
	}
}

func TestTheProgramThatMadeARecordAllowsNoDifference(t *testing.T) {
	g, s := NewWithT(t), record(t)
	g.Expect(s.replay(t, released, true, nil)).To(And(HaveField("Specs", len(released)), HaveField("Difference", BeNil())))
	loosen := func(r *evidence.Record) {
		m := &r.Specs[2].Measurements[0]
		*m.High++
	}
	g.Expect(s.replay(t, released, true, loosen).Difference).To(MatchError(ContainSubstring("measurement 1 differs")))
	reword := func(r *evidence.Record) { r.Specs[2].Measurements[0].Detail = "all is well" }
	g.Expect(s.replay(t, released, true, reword).Difference).To(HaveOccurred())
}

func TestAForgedRecordOfAnEarlierReleaseIsFalse(t *testing.T) {
	s := record(t)
	for named, forge := range map[string]func(*evidence.Record){
		"measurement 1 differs\n": func(r *evidence.Record) {
			m := &r.Specs[2].Measurements[0]
			*m.Value++
			m.Judge()
			r.Specs[2].Outcome, r.Verdict = evidence.Failed, evidence.Failed
		},
		"its own value and limits":         func(r *evidence.Record) { *r.Specs[2].Measurements[0].Value++ },
		"verdict is passed":                func(r *evidence.Record) { r.Verdict = evidence.Passed },
		"the spec before it ended":         func(r *evidence.Record) { r.Specs = slices.Delete(r.Specs, 2, 3) },
		"the record's first spec begins":   func(r *evidence.Record) { r.Specs = r.Specs[1:] },
		"safe, emulated or frames":         func(r *evidence.Record) { r.Emulated = false },
		"results from after its run had s": func(r *evidence.Record) { r.Reason, r.Specs[0].Outcome = "x", evidence.Aborted },
	} {
		NewWithT(t).Expect(s.replay(t, released, false, forge).Difference).To(MatchError(ContainSubstring(named)))
	}
	s.links = s.links[:len(s.links)-2000]
	NewWithT(t).Expect(s.replay(t, released, false, nil).Difference).To(MatchError(recording.ErrIncomplete))
}

package evidence_test

import (
	"encoding/json"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func specsThat(outcomes ...evidence.Outcome) (specs []*evidence.Spec) {
	for _, outcome := range outcomes {
		specs = append(specs, &evidence.Spec{Suite: "own", Name: string(outcome), Outcome: outcome})
	}
	return specs
}

func TestOnlyAFinishedRunOfPassedSpecsPasses(t *testing.T) {
	g := NewWithT(t)
	g.Expect(evidence.Verdict(specsThat(evidence.Passed, evidence.Passed), "")).To(Equal(evidence.Passed))
	g.Expect(evidence.Verdict(specsThat(evidence.NotRun, evidence.Failed), "")).To(Equal(evidence.Failed))
	g.Expect(evidence.Verdict(nil, "")).To(Equal(evidence.Incomplete))
	for _, open := range []evidence.Outcome{evidence.NotRun, evidence.Inconclusive, evidence.Running} {
		g.Expect(evidence.Verdict(specsThat(evidence.Passed, open), "")).To(Equal(evidence.Incomplete))
	}
	for _, stopped := range []evidence.Outcome{evidence.Aborted, evidence.BenchFault} {
		g.Expect(evidence.Verdict(specsThat(evidence.Passed), stopped)).To(Equal(stopped))
		g.Expect(evidence.Verdict(specsThat(evidence.Failed), stopped)).To(Equal(stopped))
	}
}

func TestASpecThatWasCutShortBlamesNothing(t *testing.T) {
	for ending, want := range map[evidence.Outcome]evidence.Outcome{
		evidence.Failed: evidence.Failed, evidence.Aborted: evidence.Inconclusive, evidence.BenchFault: evidence.Inconclusive,
	} {
		spec := evidence.Spec{Measurements: []evidence.Measurement{wrongTags()}}
		spec.End(ending, "", 24)
		NewWithT(t).Expect(spec.Measurements[0].Outcome).To(Equal(want))
	}
}

func storedRecord(t *testing.T) (record *evidence.Record, text []byte) {
	t.Helper()
	text = testkit.Read(t, testkit.Root("cmd", "cli", "testdata", "evidence-v1", "record.json"))
	NewWithT(t).Expect(json.Unmarshal(text, &record)).To(Succeed())
	return record, text
}

func TestAStoredRecordIsReadWithNothingLost(t *testing.T) {
	g := NewWithT(t)
	record, text := storedRecord(t)
	g.Expect(record.Validate()).To(Succeed())
	g.Expect(json.Marshal(record)).To(MatchJSON(text))
}

func TestARecordThatNoViewCouldShowIsRefused(t *testing.T) {
	for cause, spoil := range map[string]func(*evidence.Record){
		"its format is":   func(r *evidence.Record) { r.Format = evidence.Format + 1 },
		"its profile":     func(r *evidence.Record) { r.Profile = nil },
		"a spec":          func(r *evidence.Record) { r.Specs[0] = nil },
		"no margin":       func(r *evidence.Record) { r.Specs[0].Measurements[0].Margin = nil },
		"AssoMultWinSize": func(r *evidence.Record) { r.BaseConfig["AssoMultWinSize"] = 31 },
	} {
		record, _ := storedRecord(t)
		spoil(record)
		NewWithT(t).Expect(record.Validate()).To(MatchError(ContainSubstring(cause)))
	}
}

func TestAConfigurationIsKnownByItsBits(t *testing.T) {
	g, profile, wide := NewWithT(t), lsl.DefaultProfile(), lsl.DefaultConfig()
	wide.AssoMultWinSize = 11
	described := evidence.Describe(wide, profile)
	g.Expect(evidence.SettingsOf(wide).Config()).To(Equal(wide))
	g.Expect(described.Changes).To(Equal(evidence.Settings{"AssoMultWinSize": 11}))
	g.Expect(described.ID).NotTo(Equal(evidence.Describe(lsl.DefaultConfig(), profile).ID))
}

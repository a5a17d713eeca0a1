package report_test

import (
	"encoding/xml"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/report"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func pageOf(t *testing.T, r *evidence.Record) string {
	t.Helper()
	var page strings.Builder
	NewWithT(t).Expect(report.WriteHTML(&page, r)).To(Succeed())
	return page.String()
}

func TestNoTextBecomesMarkup(t *testing.T) {
	const markup = `"><img src=x></td>`
	g, s := NewWithT(t), spec("HK-04", evidence.Failed, evidence.Failed)
	s.Name, s.Reason, s.Steps = markup, markup, []evidence.Step{{Text: markup, Answer: markup}}
	s.Measurements[0].Name, s.Measurements[0].Detail = markup, markup
	series := evidence.Series{Name: markup, Values: []float64{1}}
	s.Charts = []evidence.Chart{{Kind: evidence.Curve, Title: markup, X: markup, Y: markup, Series: []evidence.Series{series, series}}}
	record := recordOf(s)
	record.Unit, record.Operator, record.Station, record.Bench.File = markup, markup, markup, markup
	record.Anomalies = []evidence.Anomaly{{Text: markup}}

	page := pageOf(t, record)
	g.Expect(page).To(ContainSubstring("&lt;img src=x"))
	g.Expect(page).NotTo(MatchRegexp(`<img|<script|(src|href)="(https?:)?//`))
}

func TestTheReportCarriesEachCautionOnlyWhenItApplies(t *testing.T) {
	for caution, cause := range map[string]func(*evidence.Record){
		"No real unit took part":     func(r *evidence.Record) { r.Emulated = true },
		"<title>COMMISSIONED":        func(r *evidence.Record) { r.Commissioning = true },
		"Rehearsal":                  func(r *evidence.Record) { r.Bench.Combined.Rehearsal = true },
		"±7 ns on edges":             func(r *evidence.Record) { r.Uncertainty.EdgeNanos = 7 },
		"delays are from 0 to 0 ns":  func(r *evidence.Record) { r.CableDelays = make([]float64, stimulus.Lines) },
		"Partial run":                func(r *evidence.Record) { r.Partial = true },
		"this is no acceptance test": func(r *evidence.Record) { r.Console = true },
		"STDBY was not confirmed":    func(r *evidence.Record) { r.Safe = false },
		"does not blame the unit":    func(r *evidence.Record) { r.Verdict = evidence.BenchFault },
		"<title>FAILED":              func(r *evidence.Record) { r.Verdict = evidence.Failed },
	} {
		g, record := NewWithT(t), recordOf(spec("HK-04", evidence.Passed, evidence.Passed))
		g.Expect(pageOf(t, record)).NotTo(ContainSubstring(caution))
		cause(record)
		g.Expect(pageOf(t, record)).To(ContainSubstring(caution))
	}
}

func TestChannelsThatPassedShareTheRowOfTheLeastMargin(t *testing.T) {
	g, s := NewWithT(t), spec("HK-04", evidence.Failed, evidence.Passed, evidence.Passed, evidence.Passed, evidence.Failed)
	for i, margin := range []float64{5, 2, 9, -1} {
		s.Measurements[i].Channel, s.Measurements[i].Margin = new(lsl.Detector(i)), &margin
	}
	page := pageOf(t, recordOf(s))
	g.Expect(page).To(MatchRegexp(`tags, channel 1 .*of 3 that passed`))
	g.Expect(page).To(ContainSubstring("tags, channel 3"))
	g.Expect(page).NotTo(MatchRegexp(`tags, channel [02]`))
}

func TestEveryChartIsSoundSVGWhateverItsValues(t *testing.T) {
	g := NewWithT(t)
	for _, kind := range []evidence.ChartKind{evidence.Histogram, evidence.Curve, evidence.Spectrum, evidence.Hexagon, evidence.Grid} {
		for _, values := range [][]float64{nil, {0}, {7, 7, 7}, {-3, 0, 2e9}, make([]float64, 40)} {
			drawn := string(report.Draw(evidence.Chart{Kind: kind, Series: []evidence.Series{{Values: values}}}))
			g.Expect(xml.Unmarshal([]byte(drawn), new(struct{}))).To(Succeed())
			g.Expect(drawn).NotTo(MatchRegexp(`NaN|Inf`), "a %s of %v", kind, values)
			g.Expect(strings.Contains(drawn, "no data")).To(Equal(values == nil))
		}
	}
}

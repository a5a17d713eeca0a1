package monitor

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"time"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/report"
	"example.com/egse/lsl"
)

// view is a copy of the state, so that drawing it holds no lock.
type view struct {
	state
	Title, Mode, Ending string
	Emulated, Rehearsal bool
	Skipped             int64
	Run                 *progress
	Facts               [][2]string
	Lamps               map[string][]lamp
	Exchanges           []exchange
	Charts              []evidence.Chart
}

// lamp is a status condition. Seconds counts those in which HK $04 showed it.
type lamp struct {
	lsl.Condition
	Lit     bool
	Seconds int
}

func (m *Monitor) view() *view {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := &m.state
	v := &view{state: *s, Title: m.title, Mode: s.mode, Emulated: m.box.Emulated, Rehearsal: m.box.Rehearsal,
		Skipped: m.skipped.Load(), Run: m.run.Load(), Lamps: map[string][]lamp{}}
	if why := m.ending.Load(); why != nil {
		v.Ending = *why
	}
	// HK $00 alone shows some conditions, and all of them outside a run.
	lit := s.summary
	if s.running {
		lit = s.status | s.summary&^(lsl.ExecTcNinit-1)
	}
	for _, c := range lsl.Conditions() {
		v.Lamps[c.Severity.String()] = append(v.Lamps[c.Severity.String()], lamp{c, lit&c.Mask != 0, s.seconds[c.Mask]})
	}
	v.fill, v.Exchanges = slices.Clone(s.fill), slices.Clone(s.exchanges)
	slices.Reverse(v.Exchanges)
	v.describe()
	return v
}

func (v *view) describe() {
	second := &v.second
	rates, dead := make([]float64, lsl.Detectors), make([]float64, lsl.Detectors)
	v.Facts = [][2]string{{"Bench time", (time.Duration(v.frame) * lsl.FramePeriod).Truncate(time.Second).String()}}
	if second.Clocks() > 0 {
		for d := range rates {
			rates[d], dead[d] = float64(second.CntAfeeTT[d]), 100*second.Fraction(second.CntAfeeDTime[d])
		}
		v.Facts = append(v.Facts, [][2]string{
			{"Second", fmt.Sprint(second.NSecFromStart)}, {"Veto gates", fmt.Sprint(second.CntVetoGate, " /s")},
			{"Veto dead time", fmt.Sprintf("%.1f %%", 100*second.Fraction(second.CntVetoGateDTime))},
			{"PSD tags", fmt.Sprint(second.CntPsdTT, " /s")},
			{"Oscillator", fmt.Sprintf("%+.0f ppm", lsl.DriftPPM(second.Clocks(), lsl.FramesPerSecond))},
		}...)
	}
	one := func(name string, values []float64) []evidence.Series {
		if len(values) == 0 || slices.Max(values) == 0 {
			return nil
		}
		return []evidence.Series{{Name: name, Values: values}}
	}
	const frame = 1.0 / lsl.FramesPerSecond
	v.Charts = []evidence.Chart{
		{Kind: evidence.Hexagon, Title: "Tag rates", Y: "tags a second", Series: one("CntAfeeTT", rates)},
		{Kind: evidence.Hexagon, Title: "Dead time", Y: "%", Series: one("CntAfeeDTime", dead)},
		{Kind: evidence.Spectrum, Title: "Spectra of this run", X: "keV, on the stimulus's scale",
			Y: "counts", Start: binKeV / 2, Step: binKeV,
			Series: append(one("events", v.events[:]), one("SP blocks", v.spectra[:])...)},
		{Kind: evidence.Histogram, Title: "ΔT within multiple events", X: "units of ΔT",
			Y: "pairs", Step: 1, Series: one("ME", v.multipleDT[:])},
		{Kind: evidence.Histogram, Title: "ΔT of the PSD tag, with EvtSetTimeFmtPE", X: "units of ΔT",
			Y: "events", Start: -mostDT, Step: 1, Series: one("PE", v.psdDT[:])},
		{Kind: evidence.Curve, Title: "HSL fill", X: "seconds ago", Y: "% of the packet",
			Start: -frame * float64(len(v.fill)-1), Step: frame, Series: one("fill", v.fill)},
	}
}

var functions = template.FuncMap{
	"draw":  report.Draw,
	"style": func() template.CSS { return template.CSS(report.Style) },
	"class": func(o evidence.Outcome) string { return strings.ReplaceAll(string(o), " ", "-") },
	"severities": func() []string {
		return []string{lsl.Alert.String(), lsl.Warning.String(), lsl.Note.String()}
	},
}

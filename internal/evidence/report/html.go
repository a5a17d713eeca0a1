package report

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

var (
	//go:embed report.html
	reportPage string
	// Style is the style sheet of the project's pages.
	//
	//go:embed style.css
	Style string
)

var page = template.Must(template.New("report").Funcs(template.FuncMap{
	"draw": Draw, "timing": drawTiming, "number": evidence.Number, "join": strings.Join,
	"upper":   func(v any) string { return strings.ToUpper(fmt.Sprint(v)) },
	"class":   func(v any) string { return strings.ReplaceAll(fmt.Sprint(v), " ", "-") },
	"date":    func(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") },
	"seconds": func(d time.Duration) string { return d.Round(time.Second).String() },
	"frames":  func(f hw.Frame) time.Duration { return time.Duration(f) * lsl.FramePeriod },
	"changes": changes,
	"cables":  cables,
}).Parse(reportPage))

type view struct {
	*evidence.Record
	Style       template.CSS
	Tally       map[string]int
	Measured    int
	Suites      []suiteView
	Trouble     []specView
	SetAside    []setAside
	Unreached   int
	Coverage    coverageView
	Charts      []chartView
	Matrix      []Row
	Compliance  map[string]int
	Relied      []reliance
	ProfileRows [][2]string
	BaseChanges evidence.Settings
}

type suiteView struct {
	Name         string
	Specs        []specView
	Tally        map[string]int
	Measurements int
	Took         time.Duration
}

type specView struct {
	*evidence.Spec
	Number int
	Groups []stepGroup
	Bad    []badView
	More   int // Bad measurements beyond those.
	// RulesHeld counts the checks that every spec gets and that passed, which would bury its own.
	RulesHeld int
}

// stepGroup is a step's results.
type stepGroup struct {
	Text string
	Rows []resultRow
}

// resultRow is one measurement. Channels that passed the same one share a row, which shows that with the least margin.
type resultRow struct {
	evidence.Measurement
	Channels int
}

type badView struct {
	evidence.Measurement
	While string // Its step, if that is not the one before's.
}

type chartView struct {
	evidence.Chart
	Figure, Spec int
}

type reliance struct {
	evidence.Assumption
	Settled evidence.Settlement
	Specs   []int
}

// WriteHTML writes the test report. It needs no other file, no script and no network.
func WriteHTML(w io.Writer, r *evidence.Record) error {
	v := view{Record: r, Style: template.CSS(Style), Tally: map[string]int{}, Matrix: Matrix(r), Compliance: map[string]int{}, Relied: reliances(r),
		ProfileRows: profileRows(r.Profile), BaseChanges: evidence.Describe(r.BaseConfig.Config(), r.Profile).Changes}
	v.SetAside, v.Coverage = setAsideIn(r), coverageOf(r)
	for _, row := range v.Matrix {
		v.Compliance[string(row.Compliance)]++
	}
	for i, s := range r.Specs {
		spec := viewOf(s, i+1)
		if len(v.Suites) == 0 || v.Suites[len(v.Suites)-1].Name != s.Suite {
			v.Suites = append(v.Suites, suiteView{Name: s.Suite, Tally: map[string]int{}})
		}
		suite := &v.Suites[len(v.Suites)-1]
		suite.Specs, suite.Took = append(suite.Specs, spec), suite.Took+s.Frames.Duration()
		suite.Measurements, v.Measured = suite.Measurements+len(s.Measurements), v.Measured+len(s.Measurements)
		class := string(s.Outcome)
		if s.Outcome != evidence.Passed && s.Outcome != evidence.Failed && s.Outcome != evidence.Recorded {
			class = "other"
		}
		suite.Tally[class]++
		v.Tally[class]++
		if r.Unreached(s) {
			v.Unreached++
		} else if s.Outcome != evidence.Passed && s.Outcome != evidence.Recorded {
			v.Trouble = append(v.Trouble, spec)
		}
		for _, c := range s.Charts {
			v.Charts = append(v.Charts, chartView{Chart: c, Spec: i + 1})
		}
	}
	slices.SortStableFunc(v.Trouble, func(a, b specView) int {
		rank := map[evidence.Outcome]int{evidence.Failed: -1, evidence.NotRun: 1}
		return rank[a.Outcome] - rank[b.Outcome]
	})
	kinds := []evidence.ChartKind{evidence.Hexagon, evidence.Spectrum, evidence.Histogram, evidence.Curve, evidence.Grid}
	slices.SortStableFunc(v.Charts, func(a, b chartView) int { return slices.Index(kinds, a.Kind) - slices.Index(kinds, b.Kind) })
	for i := range v.Charts {
		v.Charts[i].Figure = i + 1
	}
	return page.Execute(w, v)
}

func viewOf(s *evidence.Spec, number int) specView {
	const mostBad = 6
	v, step, badStep := specView{Spec: s, Number: number}, "", ""
	for _, m := range s.Measurements {
		if m.Step < 0 && m.Outcome == evidence.Passed && !slices.Contains(s.Requirements, m.Requirement) {
			v.RulesHeld++
			continue
		}
		text := s.StepOf(m)
		if m.Bad() && len(v.Bad) == mostBad {
			v.More++
		} else if m.Bad() {
			v.Bad = append(v.Bad, badView{m, map[bool]string{true: text}[text != badStep]})
			badStep = text
		}
		if text != step || len(v.Groups) == 0 {
			step, v.Groups = text, append(v.Groups, stepGroup{Text: text})
		}
		v.Groups[len(v.Groups)-1].add(m)
	}
	return v
}

func (g *stepGroup) add(m evidence.Measurement) {
	foldable := func(m evidence.Measurement) bool { return m.Channel != nil && m.Outcome == evidence.Passed }
	i := slices.IndexFunc(g.Rows, func(r resultRow) bool { return foldable(r.Measurement) && r.Name == m.Name })
	if !foldable(m) {
		g.Rows = append(g.Rows, resultRow{Measurement: m})
		return
	}
	if i < 0 {
		i, g.Rows = len(g.Rows), append(g.Rows, resultRow{Measurement: m})
	}
	row := &g.Rows[i]
	if row.Channels++; *m.Margin < *row.Margin {
		row.Measurement = m
	}
}

// reliances are the assumptions that the run relied on or showed something of. A commissioning's surprises come first.
func reliances(r *evidence.Record) (all []reliance) {
	specs := map[string][]int{}
	for i, s := range r.Specs {
		for _, id := range s.RestsOn() {
			specs[id] = append(specs[id], i+1)
		}
	}
	for _, a := range r.Assumptions {
		relied := reliance{a, r.Settlement(a), specs[a.ID]}
		if _, found := r.Finding(a.ID); found || a.InProfile || relied.Specs != nil || relied.Settled.Standing == evidence.Refuted {
			all = append(all, relied)
		}
	}
	if r.Commissioning {
		order := []evidence.Standing{evidence.Refuted, evidence.OtherReading, evidence.NotObservable, evidence.Confirmed}
		slices.SortStableFunc(all, func(a, b reliance) int {
			return slices.Index(order, a.Settled.Standing) - slices.Index(order, b.Settled.Standing)
		})
	}
	return all
}

// setAside is the measurements that were not judged for one reason.
type setAside struct {
	Why          string
	Measurements int
	Specs        []int
}

func setAsideIn(r *evidence.Record) (all []setAside) {
	for number, s := range r.Specs {
		for _, m := range s.Measurements {
			if len(m.Unjudged) == 0 {
				continue
			}
			why := r.WhyUnjudged(m.Unjudged)
			i := slices.IndexFunc(all, func(a setAside) bool { return a.Why == why })
			if i < 0 {
				i, all = len(all), append(all, setAside{Why: why})
			}
			all[i].Measurements++
			all[i].Specs = slices.Compact(append(all[i].Specs, number+1))
		}
	}
	return all
}

// cables lists the stated delays of each kind of line, in the order of the channels.
func cables(delays []float64) [][2]string {
	if len(delays) != int(stimulus.Lines) {
		return nil
	}
	row := func(name string, first stimulus.Line, count int) [2]string {
		return [2]string{name, strings.Trim(fmt.Sprint(delays[first:][:count]), "[]")}
	}
	return [][2]string{
		row("AFEE tags", stimulus.Afee(0), lsl.Detectors), row("Saturating tags", stimulus.Sat(0), lsl.Detectors),
		row("PSD", stimulus.PSD, 1), row("ACS", stimulus.ACS, 1),
	}
}

// profileRows go through JSON, so that a new key of the profile shows with no change here.
func profileRows(p *lsl.Profile) (rows [][2]string) {
	text, _ := json.Marshal(p) //nolint:errchkjson // It holds only numbers and text.
	var tables map[string]json.RawMessage
	_ = json.Unmarshal(text, &tables)
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		var table map[string]any
		if json.Unmarshal(tables[name], &table) != nil || name == "behaviour" || name == "commissioning" {
			continue
		}
		var values []string
		for _, key := range slices.Sorted(maps.Keys(table)) {
			if n, isNumber := table[key].(float64); isNumber {
				values = append(values, fmt.Sprintf("%s $%02X", key, int(n)))
			} else if key != "confirmed" {
				values = append(values, fmt.Sprint(key, " ", table[key]))
			}
		}
		rows = append(rows, [2]string{name, strings.Join(values, ", ")})
	}
	return rows
}

// changes lists settings in the table's order, with a parameter's channels together.
func changes(s evidence.Settings) string {
	var parts []string
	last := ""
	for _, p := range lsl.Parameters() {
		value, changed := s[p.Name]
		if !changed {
			continue
		}
		if name, channel, perChannel := strings.Cut(p.Name, "_"); !perChannel {
			parts = append(parts, fmt.Sprint(name, " ", value))
		} else if name == last {
			parts[len(parts)-1] += fmt.Sprintf(" %s:%d", channel, value)
		} else {
			parts, last = append(parts, fmt.Sprintf("%s %s:%d", name, channel, value)), name
		}
	}
	return cmp.Or(strings.Join(parts, "; "), "none")
}

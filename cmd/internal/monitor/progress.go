package monitor

import "example.com/egse/internal/evidence"

// progress is a run as it stood at one moment.
type progress struct {
	Specs    []specView
	Done     int
	Current  string
	Failures []specView
}

type specView struct {
	Title, Explanation string
	Outcome            evidence.Outcome
}

// RunBegan shows the plan. The monitor is a campaign's listener.
func (m *Monitor) RunBegan(r *evidence.Record) error {
	p := new(progress)
	for _, s := range r.Specs {
		p.Specs = append(p.Specs, specView{Title: s.Title(), Outcome: evidence.NotRun})
	}
	m.run.Store(p)
	return nil
}

// SpecChanged shows the spec as the current one.
func (m *Monitor) SpecChanged(_ *evidence.Record, s *evidence.Spec) error {
	p := *m.run.Load()
	p.Current = s.Title()
	m.run.Store(&p)
	return nil
}

// SpecEnded shows the spec's outcome.
func (m *Monitor) SpecEnded(_ *evidence.Record, s *evidence.Spec) error {
	const mostLines = 3
	p, view := *m.run.Load(), specView{Title: s.Title(), Outcome: s.Outcome}
	p.Specs, p.Current = append([]specView(nil), p.Specs...), ""
	for i := range p.Specs {
		if p.Specs[i].Title == view.Title {
			p.Specs[i] = view
		}
	}
	if p.Done++; s.Outcome != evidence.Passed {
		view.Explanation = s.Explain(mostLines)
		p.Failures = append(p.Failures, view)
	}
	m.run.Store(&p)
	return nil
}

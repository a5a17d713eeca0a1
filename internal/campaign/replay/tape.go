package replay

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync"

	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/recording"
)

// tape hands each spec its own part of the recording, and holds what the spec then gives against the record.
type tape struct {
	Evidence
	specs      []*evidence.Spec // Those that the run finished.
	start, end *recording.Player
	rests      func() (map[hw.Frame][]recording.Mark, error)

	running  int
	players  []*recording.Player // The running spec's own, and any that it borrowed.
	endedAt  map[int]recording.Mark
	compared map[int]*difference
}

func newTape(e Evidence, specs []*evidence.Spec) *tape {
	t := &tape{Evidence: e, specs: specs, endedAt: map[int]recording.Mark{}, compared: map[int]*difference{}}
	t.start = t.play(recording.Mark{})
	t.rests = sync.OnceValues(func() (map[hw.Frame][]recording.Mark, error) {
		wanted := map[hw.Frame]bool{}
		for _, s := range specs {
			wanted[s.Frames.First], wanted[s.Frames.Last] = true, true
			for _, step := range s.Steps {
				wanted[step.Frame] = true
			}
		}
		return recording.Rests(io.NewSectionReader(e.Links, 0, math.MaxInt64), wanted)
	})
	return t
}

func (t *tape) play(from recording.Mark) *recording.Player {
	return recording.PlayFrom(t.Links, from, t.Record.Bench.Combined)
}

// endOfSpecsBefore is where the traffic of the first n specs ends. That is known if the last of them has just
// been replayed to its end, and is otherwise looked for.
func (t *tape) endOfSpecsBefore(n int, frame hw.Frame) (recording.Mark, error) {
	previous := n - 1
	for previous >= 0 && !t.specs[previous].Began() {
		previous--
	}
	if mark, known := t.endedAt[previous]; known {
		return mark, nil
	}
	if mark := t.start.Mark(); previous < 0 && t.start.Difference() == nil {
		return mark, nil
	}
	return t.restIn(frame, n)
}

// restIn finds the place in a frame at which the first n specs had done all that they do in it.
func (t *tape) restIn(frame hw.Frame, n int) (recording.Mark, error) {
	functions, clockRequests := t.Record.Bench.Combined.Functions, 0
	for _, s := range t.specs[:n] {
		if s.Frames.First == frame && functions.Has(s.Needs|hw.Clock8Hz) {
			clockRequests++
		}
	}
	rests, err := t.rests()
	if marks := rests[frame]; clockRequests < len(marks) {
		return marks[clockRequests], nil
	} else if err != nil {
		return recording.Mark{}, fmt.Errorf("%w is damaged: %w", recording.ErrIncomplete, err)
	}
	return recording.Mark{}, fmt.Errorf("its traffic cannot be found in frame %d of the recording", frame)
}

// Spec implements [campaign.Tape].
func (t *tape) Spec(title string) hw.Box {
	i := slices.IndexFunc(t.specs, func(s *evidence.Spec) bool { return s.Title() == title })
	if i < 0 || !t.specs[i].Began() {
		return nil
	}
	from, err := t.endOfSpecsBefore(i, t.specs[i].Frames.First)
	if err != nil {
		t.compared[i] = trafficDifference(err)
		t.compared[i].explainAs("it follows a spec that has changed, and its own traffic cannot be found")
		return nil
	}
	t.running, t.players = i, []*recording.Player{t.play(from)}
	return t.players[0]
}

// Shared implements [campaign.Tape].
func (t *tape) Shared(text string) hw.Box {
	for i, s := range t.specs {
		at := slices.IndexFunc(s.Steps, func(step evidence.Step) bool { return step.Text == text })
		if at < 0 {
			continue
		}
		from, err := t.restIn(s.Steps[at].Frame, i+1)
		if i == t.running || err != nil {
			return nil
		}
		t.players = append(t.players, t.play(from))
		return t.players[len(t.players)-1]
	}
	return nil
}

// End implements [campaign.Tape].
func (t *tape) End() hw.Box {
	if t.Record.Reason != "" {
		return nil
	}
	var last hw.Frame
	for _, s := range t.specs {
		last = max(last, s.Frames.Last)
	}
	from, err := t.endOfSpecsBefore(len(t.specs), last)
	if err != nil {
		return nil // The last spec has changed, which is reported.
	}
	t.end = t.play(from)
	return t.end
}

// RunBegan implements [campaign.Listener].
func (*tape) RunBegan(*evidence.Record) error { return nil }

// SpecChanged implements [campaign.Listener].
func (*tape) SpecChanged(*evidence.Record, *evidence.Spec) error { return nil }

// SpecEnded implements [campaign.Listener].
func (t *tape) SpecEnded(_ *evidence.Record, replayed *evidence.Spec) error {
	recorded := t.specs[t.running]
	var traffic error
	for _, p := range t.players {
		traffic = errors.Join(traffic, p.Difference())
	}
	if traffic == nil && replayed.Frames == recorded.Frames {
		t.endedAt[t.running] = t.players[0].Mark()
	}
	t.compared[t.running] = compareSpecs(recorded, replayed, traffic, t.ByThisProgram)
	return nil
}

func (t *tape) differenceOf(i int) *difference {
	d, replayed := t.compared[i]
	if !replayed && t.specs[i].Began() {
		return &difference{errors.New("this program has no such spec"), "this program has no spec of that name"}
	}
	return d
}

// startDifference also notices traffic between the start and the first spec, which a spec taken out of the record leaves.
func (t *tape) startDifference() *difference {
	if d := trafficDifference(t.start.Difference()); d != nil {
		return d
	}
	first, reached := slices.IndexFunc(t.specs, (*evidence.Spec).Began), t.start.Mark().Frame
	if first >= 0 && reached > 0 && t.specs[first].Frames.First != reached {
		return &difference{first: fmt.Errorf("the unit was ready in frame %d, but the record's first spec begins in frame %d",
			reached, t.specs[first].Frames.First)}
	}
	return nil
}

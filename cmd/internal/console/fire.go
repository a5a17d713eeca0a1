package console

import (
	"fmt"
	"io"
	"strings"
	"time"

	"example.com/egse/cmd/internal/configtext"
	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// mostShown keeps a long firing's events to a screenful. The recording has them all.
const mostShown = 20

// firing gathers what a pattern gave. It is printed afterwards, so that a slow terminal cannot make the host late.
type firing struct {
	seconds  int
	events   []string
	count    [hsl.SP + 1]int
	names    []string
	counters map[string]uint64
	status   lsl.Status
	failure  error
}

func (c *Console) fire(script *stimulus.Script) error {
	if err := c.Config.Operable(); err != nil {
		return Mistake{err}
	}
	if err := c.dpe.Require(hw.HSL | hw.Clock8Hz | hw.Pulses); err != nil {
		return err
	}
	diagnostic := c.mode == lsl.Diag
	if err := c.send(c.Config); err != nil {
		return err
	}
	f := firing{seconds: script.Seconds(), counters: map[string]uint64{}}
	note := c.dpe.OnLinkError
	defer func() { c.dpe.OnLinkError = note }()
	c.dpe.OnLinkError = func(e *egse.UnitError) { // A block that failed leaves the counters short.
		if note(e); f.failure == nil {
			f.failure = e
		}
	}
	err := c.dpe.Acquire(c.ctx, egse.Plan{
		Config: c.Config, Configured: true, Diagnostic: diagnostic, Seconds: f.seconds,
		Stimulus: script.Play([stimulus.Lines]time.Duration{}), OnSecond: f.addSecond,
		OnTransfer: func(t egse.Transfer) error {
			if t.Frame > 0 && t.Damage == nil {
				f.addPacket(t.Frame-1, t.Packet)
			} else if t.Frame > 0 && f.failure == nil && !c.Config.SilencesHSL() {
				f.failure = c.damaged(t)
			}
			return nil
		},
	})
	if err != nil {
		if !leavesBenchSound(err) {
			return err
		}
		// The unit may still be running, with pulses to come.
		if unsafe := c.dpe.Safe(c.ctx); unsafe != nil {
			return fmt.Errorf("%s, and then STDBY was not confirmed: %s", err.Error(), unsafe.Error())
		}
		c.mode = lsl.Standby
		return err
	}
	if diagnostic {
		fmt.Fprintln(c.Out, "The pulses were played in DIAG, and the unit is now in CONF")
	}
	f.print(c.Out)
	if c.Config.SilencesHSL() {
		fmt.Fprintln(c.Log, "warning: a reset silences the HSL, so no event can be seen")
	}
	return f.failure
}

func (c *Console) damaged(t egse.Transfer) error {
	failure := &egse.UnitError{Frame: t.BoxFrame, Command: "the HSL transfer", Cause: t.Damage}
	if !c.dpe.Profile().Confirmed("hsl") {
		failure.Assumption = "hsl"
	}
	return damagedTransfer{failure}
}

// damagedTransfer words a unit's error for which no command was sent.
type damagedTransfer struct{ failure *egse.UnitError }

func (d damagedTransfer) Unwrap() error { return d.failure }
func (d damagedTransfer) Error() string {
	return fmt.Sprintf("the HSL packet of frame %d is damaged: %v", d.failure.Frame, d.failure.Cause)
}

func (f *firing) addPacket(frame int, p *hsl.Packet) {
	add := func(kind hsl.Kind, format string, args ...any) {
		if f.count[kind]++; len(f.events) < mostShown {
			f.events = append(f.events, fmt.Sprintf("  %v  ", kind)+fmt.Sprintf(format, args...))
		}
	}
	when := func(t hsl.Time) string { return fmt.Sprintf("frame %d time %d", frame, t) }
	for _, e := range p.Singles {
		add(hsl.SE, "%s  detector %d $%04X", when(e.Time), e.Detector, e.Energy)
	}
	for _, m := range p.Multiples {
		var elements []string
		for _, e := range m.InTimeOrder() {
			elements = append(elements, fmt.Sprintf("detector %d $%04X dt %d", e.Detector, e.Word, e.DT))
		}
		add(hsl.ME, "%s  %s", when(m.Time), strings.Join(elements, ", "))
	}
	for _, e := range p.PSDEvents {
		add(hsl.PE, "%s  detector %d $%04X psd $%04X", when(e.Time), e.Detector, e.Energy, e.ID)
	}
	for _, s := range p.Spectra {
		for _, energy := range s.Energies {
			add(hsl.SP, "detector %d $%04X", s.Detector, energy)
		}
	}
}

func (f *firing) addSecond(s egse.Second) error {
	if s.Index < 0 {
		return nil
	}
	if f.status |= s.Abnormal(); s.Index >= f.seconds { // The second after holds only the last frame's status.
		return nil
	}
	for _, b := range s.Blocks {
		for _, field := range lsl.Layout(b.ID()) {
			if strings.HasPrefix(field.Name, "Cnt") && b.Value(field) != 0 {
				if f.counters[field.Name] == 0 {
					f.names = append(f.names, field.Name)
				}
				f.counters[field.Name] += uint64(b.Value(field))
			}
		}
	}
	return nil
}

func (f *firing) print(w io.Writer) {
	fmt.Fprintf(w, "Events: %d SE, %d ME, %d PE; %d in the spectra\n",
		f.count[hsl.SE], f.count[hsl.ME], f.count[hsl.PE], f.count[hsl.SP])
	for _, event := range f.events {
		fmt.Fprintln(w, event)
	}
	if more := f.count[hsl.SE] + f.count[hsl.ME] + f.count[hsl.PE] + f.count[hsl.SP] - len(f.events); more > 0 {
		fmt.Fprintf(w, "  and %d more\n", more)
	}
	fmt.Fprintf(w, "Counters that are not 0, over %d s (dead times in 100 ns):\n", f.seconds)
	printRows(w, configtext.Compact(f.names, func(i int) string { return fmt.Sprint(f.counters[f.names[i]]) }))
	printStatus(w, f.status)
}

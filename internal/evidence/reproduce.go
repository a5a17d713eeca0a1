package evidence

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/egse/lsl"
)

// Case is a mismatch with the name that its files have in the evidence folder.
type Case struct {
	Mismatch
	Number int
	Spec   *Spec
}

// Cases numbers the run's mismatches from 1.
func (r *Record) Cases() (cases []Case) {
	for _, s := range r.Specs {
		for _, m := range s.Mismatches {
			cases = append(cases, Case{m, len(cases) + 1, s})
		}
	}
	return cases
}

// ConfigFile names the case's configuration.
func (c Case) ConfigFile() string { return fmt.Sprintf("mismatch-%d.toml", c.Number) }

// PulseFile names the case's pulse list.
func (c Case) PulseFile() string { return fmt.Sprintf("mismatch-%d.csv", c.Number) }

// Command plays the case again, from within the evidence folder.
func (c Case) Command() string {
	return fmt.Sprintf("egse acquire --config %s --stimulus %s --seconds 1 --events -", c.ConfigFile(), c.PulseFile())
}

// Config is the configuration in which the mismatch shows.
func (m Mismatch) Config() lsl.Config {
	settings := SettingsOf(lsl.DefaultConfig())
	for name, value := range m.Changes {
		settings[name] = value
	}
	return settings.Config()
}

// WritePulseList plays the pulses once in each frame of a second, each time at another phase of the unit's clock.
func (m Mismatch) WritePulseList(w io.Writer) error {
	const firstAt, phaseStep = time.Millisecond, 6 * time.Nanosecond
	played := slices.Clone(m.Pulses)
	for i, p := range played {
		if int(p.Line) < len(m.Advance) {
			played[i].Start -= m.Advance[p.Line]
		}
	}
	slices.SortStableFunc(played, func(a, b Pulse) int { return cmp.Compare(a.Start, b.Start) })

	rows := [][]string{{"time_ns", "source", "channel", "width_ns", "word", "word_delay_ns"}}
	for frame := range time.Duration(lsl.FramesPerSecond) {
		for _, p := range played {
			rows = append(rows, p.row(firstAt+frame*(lsl.FramePeriod+phaseStep)))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (p Pulse) row(caseStart time.Duration) []string {
	source, channel, _ := strings.Cut(p.Line.String(), " ")
	var word, wordDelay string
	if p.Word != nil {
		word, wordDelay = fmt.Sprintf("$%04X", *p.Word), strconv.Itoa(p.WordDelay)
	}
	start := caseStart.Nanoseconds() + int64(p.Start)
	return []string{strconv.FormatInt(start, 10), source, channel, strconv.Itoa(p.Width), word, wordDelay}
}

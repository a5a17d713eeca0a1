package acquire

import (
	"fmt"
	"os"
	"time"

	"example.com/egse/cmd/internal/bench"
	"example.com/egse/cmd/internal/input"
	"example.com/egse/stimulus"
)

// These two names stand in place of a pulse list's path.
const (
	Flight     = "flight"
	NoStimulus = "none"
)

// Stimulus is a source of pulses, with what it asks of the link to the box.
type Stimulus struct {
	Source   stimulus.Source
	Demand   bench.Demand
	Warnings []string
	file     *input.File
}

// OpenStimulus opens [Flight], [NoStimulus] or a pulse list, of which the first seconds will be played.
func OpenStimulus(name string, stdin *os.File, seed uint64, seconds int) (*Stimulus, error) {
	switch name {
	case Flight:
		return &Stimulus{Source: stimulus.Flight(seed), Demand: bench.FlightDemand(seed)}, nil
	case NoStimulus:
		return &Stimulus{}, nil
	}
	file, err := input.Seekable(name, stdin)
	if err != nil {
		return nil, err
	}
	list, err := stimulus.ReadList(file.Label, file.File)
	if err != nil {
		file.Close()
		return nil, err
	}
	s := &Stimulus{Source: list, Demand: bench.DemandOf(list.Busiest), file: file}
	if list.Pulses == 0 {
		s.Warnings = append(s.Warnings, file.Label+" has no pulses")
	}
	if end := time.Duration(seconds) * time.Second; list.Last >= end {
		s.Warnings = append(s.Warnings, fmt.Sprintf(
			"%s goes on to %v, but only its first %v will be played; raise --seconds to play it all",
			file.Label, list.Last, end))
	}
	return s, nil
}

// Close closes the pulse list, if there is one.
func (s *Stimulus) Close() {
	if s.file != nil {
		s.file.Close()
	}
}

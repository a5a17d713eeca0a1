package acquire

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Summary is what an acquisition gave.
type Summary struct {
	Damaged, LinkErrors int
	Findings            Findings

	seconds, packets, cutBlocks, parityErrors int
	events                                    [hsl.SP + 1]int
	clocks                                    lsl.Clocks
	channel                                   [lsl.Detectors]struct{ tags, saturating, nonVetoed, dead float64 }
	gates, below, above, vetoDead, psd        float64
}

func hasData(p *hsl.Packet) bool {
	return slices.ContainsFunc(p.Blocks, func(b hsl.Block) bool { return b.Words > 0 })
}

func (s *Summary) addPacket(p *hsl.Packet) {
	s.packets++
	s.events[hsl.SE] += len(p.Singles)
	s.events[hsl.ME] += len(p.Multiples)
	s.events[hsl.PE] += len(p.PSDEvents)
	for _, b := range p.Blocks {
		switch {
		case b.Kind == hsl.SP:
			s.events[hsl.SP] += b.Words
		case b.Partial || b.Overflowed():
			s.cutBlocks++
		}
		if b.ParityError {
			s.parityErrors++
		}
	}
}

func (s *Summary) addSecond(c lsl.Counters) {
	s.seconds++
	s.clocks += c.Clocks()
	for d := range s.channel {
		sum := &s.channel[d]
		sum.tags += float64(c.CntAfeeTT[d])
		sum.saturating += float64(c.CntAfeeTTSat[d])
		sum.nonVetoed += float64(c.CntAfeeNVeto[d])
		sum.dead += c.Fraction(c.CntAfeeDTime[d])
	}
	s.gates += float64(c.CntVetoGate)
	s.below += float64(c.CntVetoGateBelow)
	s.above += float64(c.CntVetoGateAbove)
	s.vetoDead += c.Fraction(c.CntVetoGateDTime)
	s.psd += float64(c.CntPsdTT)
}

// Failed tells whether the unit or its data failed a check.
func (s *Summary) Failed() bool {
	return s.Damaged+s.LinkErrors+s.parityErrors > 0 || s.Findings.Failed()
}

// Print writes the summary for a person.
func (s *Summary) Print(w io.Writer) {
	n := float64(max(s.seconds, 1))
	fmt.Fprintf(w, "Acquired %d s in %d packets: %d SE, %d ME, %d PE, %d spectrum energies\n",
		s.seconds, s.packets+s.Damaged, s.events[hsl.SE], s.events[hsl.ME], s.events[hsl.PE], s.events[hsl.SP])
	fmt.Fprintf(w, "Links: %d damaged packets, %d event blocks cut short, %d parity flags, %d failed LSL exchanges\n\n",
		s.Damaged, s.cutBlocks, s.parityErrors, s.LinkErrors)
	if s.seconds == 0 {
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "detector\ttags/s\tsaturating/s\tnon-vetoed/s\tdead time\t")
	for d, sum := range s.channel {
		fmt.Fprintf(table, "%d\t%.1f\t%.1f\t%.1f\t%.2f %%\t\n",
			d, sum.tags/n, sum.saturating/n, sum.nonVetoed/n, 100*sum.dead/n)
	}
	table.Flush()
	fmt.Fprintf(w, "\nVeto: %.0f gates/s (%.0f below, %.0f above), dead time %.2f %%\n",
		s.gates/n, s.below/n, s.above/n, 100*s.vetoDead/n)
	fmt.Fprintf(w, "PSD: %.1f tags/s\nClock: %+.1f ppm\n", s.psd/n, lsl.DriftPPM(s.clocks, s.seconds*lsl.FramesPerSecond))
	s.Findings.Print(w)
}

// Findings gathers the health rules' findings by name, so that a long log gives a short list.
type Findings struct{ kinds []findingKind }

type findingKind struct {
	first lsl.Finding
	place string
	count int
}

// Add counts findings. The place, if given, is shown for the first of each kind.
func (f *Findings) Add(findings []lsl.Finding, place string) {
	for _, found := range findings {
		i := slices.IndexFunc(f.kinds, func(k findingKind) bool {
			return k.first.Name == found.Name && k.first.Fails == found.Fails
		})
		if i < 0 {
			i, f.kinds = len(f.kinds), append(f.kinds, findingKind{first: found, place: place})
		}
		f.kinds[i].count++
	}
}

// Failed tells whether any finding fails.
func (f *Findings) Failed() bool {
	return slices.ContainsFunc(f.kinds, func(k findingKind) bool { return k.first.Fails })
}

// Print lists the findings, failures first.
func (f *Findings) Print(w io.Writer) {
	for _, failing := range []bool{true, false} {
		for _, k := range f.kinds {
			if k.first.Fails != failing {
				continue
			}
			verdict, place := "     ", ""
			if failing {
				verdict = "FAIL "
			}
			if k.place != "" {
				place = ", first at " + k.place
			}
			fmt.Fprintf(w, "%s%v (%d×%s)\n", verdict, k.first, k.count, place)
		}
	}
}

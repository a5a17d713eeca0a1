package procedures

import (
	"errors"
	"slices"
	"testing"

	"github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// breachesOf lists the rules that are broken by what feed shows to a watch.
func breachesOf(provokes lsl.Status, feed func(*runWatch)) (broken []rule) {
	var w watch
	feed(w.begin(Run{Config: lsl.DefaultConfig(), Provokes: provokes}, lsl.DefaultClockTolerance))
	for r := range ruleCount {
		if w.breaches[r].count > 0 {
			broken = append(broken, r)
		}
	}
	return broken
}

// emptyTransfer has every block, with the spectra from detector first on, and room to spare.
func emptyTransfer(frame int, first lsl.Detector) egse.Transfer {
	p := &hsl.Packet{Blocks: []hsl.Block{{Kind: hsl.SE}, {Kind: hsl.ME}, {Kind: hsl.PE}}, Spectra: make([]hsl.Spectrum, lsl.Detectors)}
	for i := range lsl.Detector(lsl.Detectors) {
		p.Blocks = append(p.Blocks, hsl.Block{Kind: hsl.SP, Detector: (first + i) % lsl.Detectors})
	}
	p.Used = len(p.Blocks) * hsl.BlockOverhead
	return egse.Transfer{Frame: frame, Packet: p, Bytes: make([]byte, 1024)}
}

func TestEachFlawOfAPacketBreaksItsRule(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*hsl.Packet)
		want  []rule
	}{
		"none":               {func(*hsl.Packet) {}, nil},
		"an outvoted marker": {func(p *hsl.Packet) { p.Corrected = 1 }, []rule{outvotedMarkers}},
		"a parity flag":      {func(p *hsl.Packet) { p.Blocks[1].ParityError = true }, []rule{outvotedMarkers}},
		"no ME block":        {func(p *hsl.Packet) { p.Blocks = slices.Delete(p.Blocks, 1, 2) }, []rule{misshapenPackets}},
		"a needless cut":     {func(p *hsl.Packet) { p.Blocks[len(p.Blocks)-1].Partial = true }, []rule{misshapenPackets}},
		"an early end":       {func(p *hsl.Packet) { p.Blocks, p.Spectra = p.Blocks[:4], p.Spectra[:1] }, []rule{misshapenPackets}},
		"stray fill":         {func(p *hsl.Packet) { p.StrayFill = 1 }, []rule{strayFill}},
	} {
		transfer := emptyTransfer(1, 0)
		c.spoil(transfer.Packet)
		gomega.NewWithT(t).Expect(breachesOf(0, func(w *runWatch) { w.transfer(transfer) })).To(gomega.Equal(c.want), name)
	}
}

func TestTheSpectraMustResumeUnlessAFrameWasMissed(t *testing.T) {
	g := gomega.NewWithT(t)
	followedBy := func(next egse.Transfer) []rule {
		return breachesOf(0, func(w *runWatch) { w.transfer(emptyTransfer(1, 4)); w.transfer(next) })
	}
	g.Expect(followedBy(emptyTransfer(2, 4))).To(gomega.BeEmpty())
	g.Expect(followedBy(emptyTransfer(2, 5))).To(gomega.ConsistOf(misshapenPackets))
	g.Expect(followedBy(emptyTransfer(3, 5))).To(gomega.BeEmpty())
}

func TestWhatARunProvokesIsNotHeldAgainstTheUnit(t *testing.T) {
	g := gomega.NewWithT(t)
	linkTrouble := func(w *runWatch) {
		w.transfer(egse.Transfer{Frame: 1, Damage: errors.New("cut short")})
		w.second(egse.Second{Second: lsl.Second{Status: lsl.WarnHslErr}})
	}
	g.Expect(breachesOf(0, linkTrouble)).To(gomega.ConsistOf(damagedPackets, unprovokedErrors))
	g.Expect(breachesOf(lsl.WarnHslErr, linkTrouble)).To(gomega.BeEmpty())

	alertIn := func(frame int) func(*runWatch) {
		h := lsl.Housekeeping{Summary: lsl.Summary{Mode: lsl.Oper, Status: lsl.AlrtCoherCfg}}
		return func(w *runWatch) { w.block(frame, lsl.DefaultProfile().EncodeBlock(lsl.SummaryBlock, &h)) }
	}
	g.Expect(breachesOf(0, alertIn(17))).To(gomega.ConsistOf(unhealthyBlocks))
	g.Expect(breachesOf(lsl.AlrtCoherCfg, alertIn(17))).To(gomega.BeEmpty())
	g.Expect(breachesOf(0, alertIn(1))).To(gomega.BeEmpty(), "the first read holds the alerts of the settling")
}

func TestAReadBackMustBeTheConfiguration(t *testing.T) {
	g, h := gomega.NewWithT(t), lsl.Housekeeping{Config: lsl.DefaultConfig()}
	readBack := func(w *runWatch) {
		for _, id := range lsl.ConfigBlocks() {
			w.block(17, lsl.DefaultProfile().EncodeBlock(id, &h))
		}
	}
	g.Expect(breachesOf(0, readBack)).To(gomega.BeEmpty())
	h.Config.DelayPsd++
	g.Expect(breachesOf(0, readBack)).To(gomega.ConsistOf(changedConfiguration))
}

func TestAbsentSpectraRestOnAnAssumptionUntilAnEmptyOneHasCome(t *testing.T) {
	transfer := emptyTransfer(1, 0)
	transfer.Packet.Blocks, transfer.Packet.Spectra = transfer.Packet.Blocks[:hsl.SP], nil
	broken := breachesOf(0, func(w *runWatch) { w.transfer(transfer) })
	gomega.NewWithT(t).Expect(broken).To(gomega.ConsistOf(shortPackets))
}

func TestAPacketLostToAFullQueueRestsOnAnAssumption(t *testing.T) {
	assumedAfter := func(status lsl.Status) []string {
		w := new(watch).begin(Run{}, lsl.DefaultClockTolerance)
		w.second(egse.Second{Second: lsl.Second{Status: status}})
		return w.assumptions()
	}
	g := gomega.NewWithT(t)
	g.Expect(assumedAfter(lsl.NotePobjOvf | lsl.WarnHslErrTF1)).To(gomega.ConsistOf("late-swap"))
	g.Expect(assumedAfter(lsl.NotePobjOvf)).To(gomega.BeEmpty())
	g.Expect(assumedAfter(lsl.WarnHslErrTF1)).To(gomega.BeEmpty())
}

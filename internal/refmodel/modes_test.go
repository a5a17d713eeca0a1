package refmodel

import (
	"testing"

	"github.com/onsi/gomega"

	"example.com/egse/lsl"
)

func TestModesNeedEachPacketAgainAfterEveryWayToStandby(t *testing.T) {
	g := gomega.NewWithT(t)
	enter := func(mode lsl.Mode) lsl.Command { return lsl.Command{Action: lsl.ChangeMode, Mode: mode} }
	var m Modes
	for way, stepBack := range map[string]func(){
		"STDBY":   func() { m.Accept(enter(lsl.Standby)) },
		"restart": func() { m.Accept(lsl.Command{Action: lsl.Restart}) },
		"power":   m.PowerOn,
	} {
		stepBack()
		m.Accept(enter(lsl.Conf))
		for _, id := range []lsl.BlockID{3, 3, 1, 2} {
			g.Expect(m.Rule(enter(lsl.Oper))).To(gomega.Equal(Ruling{Answer: "early-run-refusal"}), way)
			m.Accept(lsl.Command{Action: lsl.Configure, Block: id})
		}
		m.Accept(enter(lsl.Oper))
		m.Accept(enter(lsl.Conf))
		g.Expect(m.Rule(enter(lsl.Diag))).To(gomega.Equal(Ruling{Accepted: true}), way)
	}
}

func TestModesNameWhatAReadBackRestsOn(t *testing.T) {
	g := gomega.NewWithT(t)
	var m Modes
	m.Accept(lsl.Command{Action: lsl.Configure, Block: 1, Config: lsl.Config{DiagFreq: 5, DelayPsd: 6}})
	m.Accept(lsl.Command{Action: lsl.Restart})

	g.Expect(m.Config).To(gomega.Equal(lsl.Config{DiagFreq: 5}))
	known, assumptions := m.ReadBack(1)
	g.Expect(known).To(gomega.BeTrue())
	g.Expect(assumptions).To(gomega.ConsistOf("restart-keeps-cfg"))
	known, _ = m.ReadBack(3)
	g.Expect(known).To(gomega.BeFalse())
}

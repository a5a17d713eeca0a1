package iasw_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	. "example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
)

const reload = "start load stop C01 C02 C03"

func TestAnEclipseEndsWithTheSixSteps(t *testing.T) {
	r := flying(t, Options{Start: later}, nil)
	r.do(Broadcast{Eclipse: r.around(0, 5)})
	r.fly(60)
	r.is(Standby1, Protected)
	r.do(EclipseExit{})
	r.Expect(strings.Join(r.sent, " ")).To(Equal("STDBY K00 CONF " + reload + " K01 K02 K03 OPER"))
	r.Expect(r.messages).To(HaveExactElements("eclipse begins", "state COMMANDED to PROTECTED", "mode PHOTON to STANDBY1", "eclipse ends",
		"state PROTECTED to AUTOMATIC", "mode STANDBY1 to STANDBY2", "mode STANDBY2 to CONF", "mode CONF to PHOTON", "state AUTOMATIC to COMMANDED"))
}

func TestAReconfigurationStopsAtTheStepThatFails(t *testing.T) {
	for command, c := range map[string]struct {
		mode Mode
		step string
	}{
		"K00": {Standby1, "the autotest"}, "CONF": {Standby1, "CONF mode"}, "load": {Conf, "the patches"},
		"C02": {Conf, "the configuration"}, "K03": {Conf, "the configuration status"}, "OPER": {Standby1, "the start"},
	} {
		t.Run(command, func(t *testing.T) {
			r := flying(t, Options{Start: later}, nil)
			r.do(Broadcast{Eclipse: r.around(0, 5)})
			r.blocking(command)
			r.reject(ExecutedBadly, EclipseExit{})
			r.is(c.mode, Commanded)
			r.Expect(r.messages).To(ContainElement("reconfiguration stopped at " + c.step))
			if command == "C02" {
				r.Expect(r.sent[len(r.sent)-3:]).To(HaveExactElements("C02", "C02", "C03"))
			}
		})
	}
}

func TestBeltsAreWidenedAndSpanTheWrapOfTime(t *testing.T) {
	const wrap, second = 1 << 24 * telemetry.Second, telemetry.Second
	r := flying(t, Options{Start: wrap - 64*second}, nil)
	r.craft.Belts = Interval{wrap - 20*second, 20 * second}
	var seen string
	for range 12 {
		r.fly(8)
		seen += map[bool]string{false: "-", true: "B"}[r.Status().Belts]
	}
	// The broadcasts are at -48, -40, and so on to 32, and then one after the reconfiguration.
	r.Expect(seen).To(Equal("---BBBBBBB--"))
	r.is(Photon, Commanded)
}

func TestBeltsOfZeroChangeNothing(t *testing.T) {
	r := flying(t, Options{Start: later}, nil)
	r.do(Broadcast{Belts: r.around(1, 1)})
	r.fly(60)
	r.is(Conf, Protected)
	p := r.parameters()
	p.DetectBelts = false
	r.do(LoadParameters{p}, Broadcast{})
	r.is(Photon, Commanded)
}

func TestHighBackgroundNeedsMoreThanItsFilterInARow(t *testing.T) {
	r := flying(t, Options{}, func(p *Parameters) { p.OverflowFilter, p.NominalFilter = 2, 1 })
	var seen string
	for _, rate := range []uint16{40_001, 40_001, 40_000, 40_001, 40_001, 40_001, 19_999, 20_000, 19_999, 19_999, 50_000, 50_000, 50_000} {
		r.do(Broadcast{RadiationRate: rate})
		seen += map[bool]string{false: "-", true: "H"}[r.Status().HighBackground]
	}
	r.Expect(seen).To(Equal("-----HHHH---H"))
	r.do(Broadcast{RadiationRate: 50_000, DisregardRadiation: true})
	r.is(Photon, Commanded)
}

func TestEventsOverlap(t *testing.T) {
	r := flying(t, Options{Start: later}, nil)
	belts, past := r.around(0, 900), r.around(900, 0)
	past.End = past.Start + 1
	r.do(Broadcast{ESAM: true, Belts: belts, Eclipse: r.around(0, 1)})
	r.Expect(r.messages).To(HaveExactElements("eclipse begins", "state COMMANDED to PROTECTED", "mode PHOTON to STANDBY1"))
	r.do(EclipseExit{})
	r.is(Standby2, Protected)
	r.do(Broadcast{ESAM: true, Belts: past})
	r.is(Standby2, Protected)
	r.forget()
	r.do(Broadcast{Belts: belts})
	r.Expect(r.messages).To(HaveExactElements("flare begins"), "it outranks the end of ESAM")
	r.do(Broadcast{Belts: past})
	r.is(Photon, Commanded)
}

func TestAFlareInConfEndsMaintenanceAndOnlyReloads(t *testing.T) {
	r := flying(t, Options{Start: later}, nil)
	r.do(ChangeMode{Conf}, Maintenance{On: true})
	r.forget()
	r.do(Broadcast{Belts: r.around(1, 1)}, Broadcast{Belts: Interval{1, 2}})
	r.Expect(strings.Join(r.sent, " ")).To(Equal("stop " + reload))
	r.is(Conf, Commanded)
}

func TestAFailureOnEntryInhibitsReconfiguration(t *testing.T) {
	r := flying(t, Options{}, nil)
	r.blocking("CONF")
	r.do(Broadcast{ESAM: true})
	r.is(Standby2, Protected)
	r.do(Broadcast{})
	r.is(Standby2, Commanded)
	r.Expect(r.sent).To(HaveExactElements("CONF", "CONF", "STDBY"))
}

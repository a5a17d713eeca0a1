package iasw_test

import (
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	. "example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/lsl"
)

const later = 1000 * telemetry.Second

func TestAcceptRules(t *testing.T) {
	r := newRig(t, Options{Start: later})
	record, patch := RecordConf{1, lsl.DefaultConfig()}, Patch{Data: []byte{1}}
	r.is(Standby1, Commanded)
	r.reject(NotAllowed, ChangeMode{Conf}, SendAllConf{}, SendAllPatches{}, EclipseExit{})
	r.reject(UnitIsOff, record, patch, Dump{Into: []byte{0}}, ReportBlock{})
	r.Expect(r.sent).To(BeEmpty())
	r.do(StartUp(lsl.DefaultConfig(), DefaultParameters())...)
	r.reject(NotAllowed, ConfOnOff{}, ChangeMode{Standby1}, ChangeMode{Init})
	r.reject(ExecutedBadly, LoadParameters{}, RecordConf{4, lsl.DefaultConfig()}, Patch{}, patch) // The last is outside maintenance.
	r.do(ChangeMode{Photon})
	r.reject(NotAllowed, ChangeMode{Emergency}, SendAllConf{})

	r.do(Broadcast{ESAM: true}, Test{}, LoadParameters{DefaultParameters()}, ReportBlock{Into: new(lsl.Housekeeping)})
	r.reject(NotAllowed, ChangeMode{Photon}, record, patch, Maintenance{}, SendAllConf{}, EclipseExit{})
	r.do(Broadcast{ESAM: true, SwitchOff: true})
	r.is(Standby1, Off)
	r.reject(SwitchingOff, Test{}, Broadcast{})
	r.Expect(r.messages).To(ContainElements("telecommand 1 not executed: not allowed", "switch-off begins"))
}

func TestEachTelecommandKeepsToItsTime(t *testing.T) {
	r := newRig(t, Options{Start: later})
	config := lsl.DefaultConfig()
	for _, c := range []struct {
		tc          Telecommand
		least, most telemetry.OBT // In frames; the most are the manual's.
	}{
		{Test{}, 1, 1}, {LoadParameters{DefaultParameters()}, 1, 1}, {ConfOnOff{DFEE: true}, 65, 68}, {ChangeMode{Conf}, 1, 4},
		{RecordConf{1, config}, 1, 1}, {RecordConf{2, config}, 1, 1}, {RecordConf{3, config}, 1, 1}, {SendAllConf{}, 3, 40},
		{Maintenance{On: true}, 1, 1}, {Patch{Data: []byte{7}, Record: true}, 1, 1}, {Maintenance{}, 1, 1}, {SendAllPatches{}, 75, 602},
		{ChangeMode{Photon}, 1, 4}, {Broadcast{Eclipse: Interval{later, 2 * later}}, 1, 4}, {EclipseExit{}, 64 + 72 + 256, 978},
	} {
		began := r.Now()
		r.do(c.tc)
		r.Expect((r.Now()-began)/telemetry.Frame).To(And(BeNumerically(">=", c.least), BeNumerically("<=", c.most)), "%T", c.tc)
	}
}

func TestThePatchAreaHolds512(t *testing.T) {
	r := flying(t, Options{}, nil)
	r.do(ChangeMode{Conf}, ResetPatches{}, Maintenance{On: true}, Patch{Data: []byte{1}})
	for range 513 {
		r.do(Patch{Data: []byte{1}, Record: true})
	}
	r.Expect(r.messages).To(HaveExactElements("mode PHOTON to CONF", "the patch area is full"))
	r.forget()
	r.do(SendAllPatches{})
	r.Expect(strings.Join(r.sent, " ")).To(Equal("start " + strings.Repeat("load ", 512) + "stop"))
}

func TestAFailedSelfTestStopsPolling(t *testing.T) {
	r := newRig(t, Options{}, "self-test-asic")
	r.do(ConfOnOff{DFEE: true})
	r.is(Standby2, Commanded)
	r.Expect(r.Status().Polling).To(BeFalse())
	r.Expect(r.messages).To(ContainElement(HavePrefix("the DFEE's self-test failed")))
}

func TestACommandIsRepeatedOnce(t *testing.T) {
	r := flying(t, Options{}, nil)
	r.block = func(c string) bool { return c == "CONF" && len(r.sent) == 1 }
	r.do(ChangeMode{Conf})
	r.blocking("OPER")
	r.reject(ExecutedBadly, ChangeMode{Photon})
	r.Expect(r.sent).To(HaveExactElements("CONF", "CONF", "OPER", "OPER", "STDBY"))
	r.is(Standby2, Commanded)
	r.Expect(r.parameters().Reconfigure).To(BeTrue())
}

func TestTheErrorFilterCountsFailuresInARow(t *testing.T) {
	r := flying(t, Options{}, nil)
	r.blocking("K05", "K06", "K09")
	r.fly(4)
	r.is(Photon, Commanded)
	r.blocking("K05", "K06", "K07")
	r.fly(4)
	r.is(Standby2, Commanded)
	r.Expect(r.sent).To(HaveExactElements("STDBY"))
	r.Expect(r.Status().Polling || r.parameters().Reconfigure).To(BeFalse())
	r.do(ConfOnOff{DFEE: true})
	r.Expect(r.Status().Polling).To(BeTrue())
}

func TestOnly64MessagesFit8Seconds(t *testing.T) {
	r := flying(t, Options{}, nil)
	r.do(ChangeMode{Conf}, LoadParameters{DefaultParameters()}, ChangeMode{Photon}) // Its HslLength is now not the unit's.
	r.fly(8 - time.Duration(r.Now()/telemetry.Second%8))
	for range 100 {
		r.reject(NotAllowed, EclipseExit{})
	}
	r.Expect(r.messages).To(ContainElement("an HSL packet could not be analysed"))
	r.Expect(r.Status().LostMessages).To(BeNumerically(">", 50))
}

func TestASilentUnitIsNoFaultOfTheBench(t *testing.T) {
	r := flying(t, Options{}, func(p *Parameters) { p.ErrorFilter = 0 })
	r.do(ChangeMode{Conf}, ChangeMode{Diagnostic})
	r.block = func(string) bool { return true }
	r.fly(60)
	r.is(Diagnostic, Commanded)
	r.do(LoadParameters{DefaultParameters()}) // Its filter is long past.
	r.fly(4)
	r.is(Standby2, Commanded)
}

func TestAFrameWithNoPacketIsNotPassedOffAsUntaken(t *testing.T) {
	var last Fate
	r := flying(t, Options{OnCycle: func(_ int, fate Fate) { last = fate }}, nil)
	p := r.parameters()
	p.HslLength = 0
	r.do(ChangeMode{Conf}, LoadParameters{p}, ChangeMode{Photon})
	r.fly(2)
	r.Expect(last).To(Equal(Unreadable))
}

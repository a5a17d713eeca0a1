package iasw_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/egse"
	. "example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
)

// wiretap notes the aperiodic commands, and can keep any command from the unit.
type wiretap struct {
	hw.Box
	sent  []string
	block func(command string) bool
}

func (w *wiretap) Send(r hw.Request) error {
	if e, ok := r.(hw.Exchange); ok {
		c, _ := lsl.DefaultProfile().ParseCommand(e.Command)
		name := map[lsl.Action]string{lsl.Request: "K" + c.Block.String()[1:], lsl.Configure: "C" + c.Block.String()[1:], lsl.ChangeMode: c.Mode.String(),
			lsl.StartMaintenance: "start", lsl.StopMaintenance: "stop", lsl.Load: "load", lsl.Dump: "dump"}[c.Action]
		if e.At == hw.Soon {
			w.sent = append(w.sent, name)
		}
		if w.block != nil && w.block(name) {
			e.Command = nil
		}
		r = e
	}
	return w.Box.Send(r)
}

type rig struct {
	*WithT
	*Software
	*wiretap
	t        *testing.T
	craft    Broadcast
	messages []string
	file     bytes.Buffer
}

func newRig(t *testing.T, o Options, faults ...string) *rig {
	t.Helper()
	t.Parallel()
	r := &rig{WithT: NewWithT(t), t: t}
	box, err := emulator.New(emulator.Options{Faults: faults})
	r.Expect(err).NotTo(HaveOccurred())
	r.wiretap = &wiretap{Box: box}
	dpe := egse.New(r.wiretap, lsl.DefaultProfile())
	r.Expect(dpe.Start(t.Context(), true)).To(Succeed())
	o.Telemetry, o.OnMessage = &r.file, func(m Message) { r.messages = append(r.messages, m.String()) }
	r.Software, err = New(dpe, o)
	r.Expect(err).NotTo(HaveOccurred())
	r.forget()
	return r
}

// flying is in PHOTON, with one patch recorded.
func flying(t *testing.T, o Options, change func(*Parameters)) *rig {
	t.Helper()
	r, p := newRig(t, o), DefaultParameters()
	if change != nil {
		change(&p)
	}
	r.do(StartUp(lsl.DefaultConfig(), p)...)
	r.do(Maintenance{On: true}, Patch{Address: 9, Data: []byte{1}, Record: true}, Maintenance{}, ChangeMode{Photon})
	r.forget()
	return r
}

func (r *rig) forget() { r.sent, r.messages = nil, nil }

func (r *rig) do(all ...Telecommand) {
	r.t.Helper()
	for _, tc := range all {
		r.Expect(r.Execute(r.t.Context(), tc)).To(Succeed())
	}
}

func (r *rig) reject(reason Reason, all ...Telecommand) {
	r.t.Helper()
	for _, tc := range all {
		r.Expect(r.Execute(r.t.Context(), tc)).To(HaveField("Reason", reason), "%T", tc)
	}
}

func (r *rig) fly(seconds time.Duration) {
	r.t.Helper()
	r.Expect(r.Fly(r.t.Context(), seconds*time.Second, func(telemetry.OBT) Broadcast { return r.craft })).To(Succeed())
}

func (r *rig) is(mode Mode, state State) {
	r.t.Helper()
	r.Expect(r.Status().Mode.String()+" "+r.Status().State.String()).To(Equal(mode.String()+" "+state.String()), "%q", r.messages)
}

func (r *rig) parameters() (p Parameters) {
	r.do(ReportParameters{&p})
	return p
}

func (r *rig) around(before, after telemetry.OBT) Interval {
	return Interval{r.Now() - before*telemetry.Second, r.Now() + after*telemetry.Second}
}

func (r *rig) blocking(commands ...string) {
	r.block = func(c string) bool { return slices.Contains(commands, c) }
}

func (r *rig) decode(h telemetry.Handler) {
	h.OnError = func(err error) { r.t.Error(err) }
	d := telemetry.NewDecoder(h)
	_, _ = d.Write(r.file.Bytes())
}

package faultless_test

import (
	"cmp"
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const clock = lsl.ClockPeriod

var profile = lsl.DefaultProfile()

// rig drives a unit over its two links, a frame at a time, with no harness to hide what it does.
type rig struct {
	*WithT
	box     *emulator.Box
	config  lsl.Config
	frame   hw.Frame
	packets [][]byte // One for each frame of the latest run.
}

func newRig(t *testing.T, o emulator.Options) *rig {
	t.Helper()
	o.Powered = true
	r := &rig{WithT: NewWithT(t), config: lsl.DefaultConfig()}
	r.config.DelayAfeeTT, r.config.DelayPsd, r.config.SpeStorageMode = [lsl.Detectors]uint8{}, 0, lsl.SpeAll
	r.config.EnHslErrAct = false
	var err error
	r.box, err = emulator.New(o)
	r.Expect(err).NotTo(HaveOccurred())
	r.send(hw.Clock{On: true})
	return r
}

func (r *rig) send(request hw.Request) { r.Expect(r.box.Send(request)).To(Succeed()) }

// play plays one frame, and gives the replies that ended in it.
func (r *rig) play(pulses ...stimulus.Pulse) (replies [][]byte) {
	r.frame++
	slices.SortStableFunc(pulses, func(a, b stimulus.Pulse) int { return cmp.Compare(a.Start, b.Start) })
	r.send(hw.Play{At: r.frame, Pulses: pulses})
	r.packets = append(r.packets, nil)
	for _, report := range r.box.Step() {
		switch report := report.(type) {
		case hw.Reply:
			replies = append(replies, report.Bytes)
		case hw.Packet:
			r.packets[len(r.packets)-1] = slices.Clone(report.Bytes)
		}
	}
	return replies
}

func (r *rig) wait(frames int) {
	for range frames {
		r.play()
	}
}

// exchange sends packets back to back from the next frame on.
func (r *rig) exchange(packets ...[]byte) (replies [][]byte) {
	for _, packet := range packets {
		r.send(hw.Exchange{Command: packet, ReplyLength: 64})
	}
	for len(replies) < len(packets) {
		replies = append(replies, r.play()...)
	}
	return replies
}

func (r *rig) encode(c lsl.Command) []byte {
	packet, err := profile.Encode(c)
	r.Expect(err).NotTo(HaveOccurred())
	return packet
}

func (r *rig) command(commands ...lsl.Command) [][]byte {
	var packets [][]byte
	for _, c := range commands {
		packets = append(packets, r.encode(c))
	}
	return r.exchange(packets...)
}

// accepts tells whether the last of some commands is acknowledged.
func (r *rig) accepts(commands ...lsl.Command) bool {
	reply := r.command(commands...)[len(commands)-1]
	return len(reply) > 0 && reply[0] == profile.Reply.Acknowledge
}

// after gathers the blocks among the replies to some commands.
func (r *rig) after(commands ...lsl.Command) (h lsl.Housekeeping) {
	for _, reply := range r.command(commands...) {
		if block, err := profile.ParseBlock(reply); err == nil {
			h.Read(block)
		}
	}
	return h
}

func enter(m lsl.Mode) lsl.Command       { return lsl.Command{Action: lsl.ChangeMode, Mode: m} }
func request(id lsl.BlockID) lsl.Command { return lsl.Command{Action: lsl.Request, Block: id} }

func (r *rig) cfg(id lsl.BlockID) lsl.Command {
	return lsl.Command{Action: lsl.Configure, Block: id, Config: r.config}
}

// start leaves the unit just before the first frame of a run.
func (r *rig) start() *rig {
	r.command(enter(lsl.Conf), r.cfg(1), r.cfg(2), r.cfg(3))
	r.wait(3) // For a unit that defers commands.
	r.command(enter(lsl.Oper))
	r.clockWords(int(r.config.HslXferLength))
	r.packets = nil
	return r
}

func (r *rig) clockWords(words int) { r.send(hw.Capture{Words: words}) }

// second runs on to the end of second n, and reads it.
func (r *rig) second(n int) lsl.Second {
	r.wait(n*lsl.FramesPerSecond + 1 - len(r.packets))
	var requests []lsl.Command
	for _, id := range lsl.ScienceBlocks() {
		requests = append(requests, request(id))
	}
	return r.after(requests...).Second
}

// run plays pulses in a run's first frame, and reads that second.
func (r *rig) run(pulses ...stimulus.Pulse) lsl.Second {
	r.start().play(pulses...)
	return r.second(1)
}

// events are those that pulses in a run's first frame give.
func (r *rig) events(pulses ...stimulus.Pulse) *hsl.Packet {
	r.run(pulses...)
	return r.packet(1)
}

func (r *rig) packet(frame int) *hsl.Packet {
	p, err := hsl.NewDecoder(profile).Decode(r.packets[frame])
	r.Expect(err).NotTo(HaveOccurred())
	return p
}

// line names what a frame's transfer read.
func (r *rig) line(frame int) string {
	switch raw := r.packets[frame]; {
	case slices.Min(raw) == 0xFF:
		return "idle"
	case slices.Max(raw) == 0:
		return "low"
	case len(r.packet(frame).Singles) == 0:
		return "empty"
	}
	return "events"
}

func (r *rig) energies(frame int) (all []hsl.Word) {
	for _, s := range r.packet(frame).Spectra {
		all = append(all, s.Energies...)
	}
	return all
}

// at makes a pulse start some clocks into its frame.
func at(clocks lsl.Clocks, p stimulus.Pulse) stimulus.Pulse { return p.After(clocks.Duration()) }

func tag(d lsl.Detector) stimulus.Pulse { return stimulus.Tag(d, 0x100).Lasting(10 * clock) }
func psd() stimulus.Pulse               { return stimulus.PSDTag(hsl.ID(true, 1, 1)).Lasting(3 * clock) }

func train(count int, first, period lsl.Clocks, p stimulus.Pulse) (pulses []stimulus.Pulse) {
	for i := range lsl.Clocks(count) {
		pulses = append(pulses, at(first+i*period, p))
	}
	return pulses
}

// stall is a P-PA event.
func stall() []stimulus.Pulse {
	return []stimulus.Pulse{at(100, psd()), at(106, psd()), at(106, tag(1))}
}

// backlog is cascades with no energies, late in a frame. At the longest Tmiss they take more than a frame.
func backlog(cascades int) (pulses []stimulus.Pulse) {
	for i := range lsl.Clocks(cascades) {
		for k := range lsl.Clocks(hsl.MaxElements) {
			pulses = append(pulses, at(2_480_000+200*i+2*k, tag(lsl.Detector(k%lsl.Detectors)).WithoutWord()))
		}
	}
	return pulses
}

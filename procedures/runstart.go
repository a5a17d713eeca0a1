package procedures

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/onsi/gomega"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/lsl"
)

// runStart is how the unit began a run.
type runStart struct {
	// mode is what HK $00 reported nearly two seconds after OPER was accepted.
	mode lsl.Mode
	// frames counts the 8 Hz edges from that acceptance to the start of second 1.
	// It is 0 if NSecFromStart did not go from 1 to 2 in the run's third second.
	frames         int
	clocksInSecond lsl.Clocks
	// deadHSL is true if the line never changed its level, which is wrong whatever the markers are.
	deadHSL bool
}

var runStarts shared[runStart]

// firstRun starts one short run in the session, to see what the unit settles of the interface profile:
// that it takes the commands, when its seconds begin, and that its packets decode.
func (d *DFEE) firstRun() runStart {
	const step = "starting a run, to see when its seconds begin and whether its packets decode"
	return runStarts.get(d, step, (*DFEE).watchRunStart)
}

// startFrames makes the rest of the spec rest on what the first run left open.
func (d *DFEE) startFrames() int {
	frames := d.firstRun().frames
	d.session.Assume("mode", "hsl")
	return frames
}

// CheckRunStart measures how the unit starts a run: the mode that it reports, and when it numbers its seconds.
func (d *DFEE) CheckRunStart() {
	start := d.firstRun()
	Measure("mode in HK $00", start.mode).Seen("OPER was due, got %v", start.mode).
		For("MODE-01").Assuming("mode").Overall().To(gomega.Equal(lsl.Oper))
	if start.mode != lsl.Oper {
		return
	}
	Flag("NSecFromStart goes from 1 to 2 in the run's third second", start.frames > 0).For("HK-02").Overall().To(BeSet())
	if start.frames > 0 {
		Flag("the HSL carries a signal", !start.deadHSL).For("HSL-01").Overall().To(BeSet())
		Measure("8 Hz edges from OPER to the start of second 1", start.frames).
			For("HK-02").Assuming("run-start").Overall().To(gomega.Equal(d.Profile().Mode.StartFrames))
	}
}

const (
	// latestStart is the most 8 Hz edges that a unit may let pass before its run begins.
	latestStart = lsl.FramesPerSecond
	// secondTwoEnds is the frame of a run in which NSecFromStart becomes 2.
	secondTwoEnds = 2 * lsl.FramesPerSecond
)

// startWatch reads HK $04 early in each frame. The first read to show 2 is in the frame in which second 2 ended,
// or in the next if the unit is slow to renew its blocks. Two seconds later, reads all through the earlier frame tell which.
type startWatch struct {
	accepted hw.Frame
	reads    int // As many as fit most of a frame.
	decoder  *hsl.Decoder

	mode             lsl.Mode
	clocksInSecond   lsl.Clocks
	previous         uint16
	showedTwo        hw.Frame
	renewedLate      bool
	decoded, damaged int
	flat             int // Those of the damaged packets in which every byte is the same.
}

func (w *startWatch) closeLook() hw.Frame { return w.showedTwo - 1 + 2*lsl.FramesPerSecond }

func (w *startWatch) requests(now hw.Frame) ([]lsl.BlockID, error) {
	switch at := now + egse.Lead; {
	case w.showedTwo != 0 && at == w.closeLook():
		return slices.Repeat([]lsl.BlockID{lsl.StatusBlock}, w.reads), nil
	case w.showedTwo != 0 && at == w.closeLook()-2:
		return []lsl.BlockID{lsl.ClockBlock}, nil
	case at == w.accepted+secondTwoEnds-2:
		return []lsl.BlockID{lsl.SummaryBlock}, nil
	case at >= w.accepted+secondTwoEnds && at <= w.accepted+secondTwoEnds+latestStart+1:
		return []lsl.BlockID{lsl.StatusBlock}, nil
	}
	return nil, nil
}

func (w *startWatch) block(at hw.Frame, id lsl.BlockID, b lsl.Block) error {
	if b == nil {
		return nil // The failed exchange has been recorded.
	}
	var h lsl.Housekeeping
	h.Read(b)
	switch number := h.Second.NSecFromStart; {
	case id == lsl.SummaryBlock:
		w.mode = h.Summary.Mode
	case id == lsl.ClockBlock:
		w.clocksInSecond = h.Second.Clocks()
	case w.showedTwo == 0:
		if w.previous == 1 && number == 2 {
			w.showedTwo = at
		}
		w.previous = number
	case at == w.closeLook() && number == 4:
		w.renewedLate = true
	}
	return nil
}

func (w *startWatch) packet(p hw.Packet) error {
	if _, damage := w.decoder.Decode(p.Bytes); damage != nil {
		w.damaged++
		if len(p.Bytes) > 0 && bytes.Count(p.Bytes, p.Bytes[:1]) == len(p.Bytes) {
			w.flat++
		}
	} else {
		w.decoded++
	}
	return nil
}

func (w *startWatch) result() runStart {
	ended := w.showedTwo
	if w.renewedLate {
		ended--
	}
	frames := int(ended) - int(w.accepted) - secondTwoEnds
	if w.showedTwo == 0 || frames < 1 || frames > latestStart {
		frames = 0
	}
	deadHSL := w.flat >= lsl.FramesPerSecond && w.flat == w.decoded+w.damaged
	return runStart{w.mode, frames, w.clocksInSecond, deadHSL}
}

func (d *DFEE) watchRunStart() runStart {
	const mostReads, readingFor = 48, 100 * time.Millisecond
	first := d.dpe.Frame()
	config := lsl.DefaultConfig()
	config.EnHslErrAct = false // The HSL clock starts late, since the run's first frame is not known yet.
	d.Configure(config)
	// A unit need not serve HK $04 before a run. HK $03 is as long.
	const asLongAsStatus = lsl.StatusBlock - 1
	latency := d.Command(lsl.Command{Action: lsl.Request, Block: asLongAsStatus}).Latency
	w := &startWatch{
		accepted: d.Command(lsl.Command{Action: lsl.ChangeMode, Mode: lsl.Oper}).Frame,
		reads:    min(int(readingFor/max(latency, time.Millisecond)), mostReads-1) + 1,
		decoder:  hsl.NewDecoder(d.Profile()),
	}
	d.must(d.dpe.Begin(egse.Cycle{OnFrame: w.requests, OnPoll: w.block, OnPacket: w.packet, OnFailure: func(*egse.UnitError) {}}))
	waitFor := func(frame hw.Frame) { d.must(d.dpe.Wait(d.ctx, max(int(frame)-int(d.dpe.Frame()), 0))) }
	waitFor(w.accepted + latestStart + 1)
	d.must(d.dpe.Capture(d.ctx, int(config.HslXferLength)))
	waitFor(w.accepted + secondTwoEnds + latestStart + 3)
	if w.showedTwo != 0 {
		waitFor(w.closeLook() + 3)
	}
	frames := evidence.Span{First: first, Last: d.dpe.Frame()}
	for _, f := range w.findings(int(d.Profile().Mode.StartFrames)) {
		f.Frames = frames
		d.session.Find(f)
	}
	d.must(d.dpe.Safe(d.ctx))
	return w.result()
}

func (w *startWatch) findings(assumedFrames int) []evidence.Finding {
	confirm := func(id, format string, args ...any) evidence.Finding {
		return evidence.Finding{Assumption: id, Standing: evidence.Confirmed, Seen: fmt.Sprintf(format, args...)}
	}
	found := []evidence.Finding{
		confirm("checksum", "the unit accepted three Cfg packets and two mode commands"),
		confirm("reply", "its replies to those commands had the form that is assumed"),
	}
	start := w.result()
	if start.mode != lsl.Oper || start.frames == 0 {
		return found
	}
	timing := confirm("run-start", "second 1 began at 8 Hz edge %d after OPER was accepted", start.frames)
	if start.frames != assumedFrames {
		timing.Standing, timing.Reading = evidence.OtherReading, strconv.Itoa(start.frames)
	}
	found = append(found, confirm("mode", "the unit acknowledged the command, reported OPER and numbered its seconds"), timing)
	// Three copies of each marker, and word counts that add up, do not come by chance. So other packets may be damaged.
	if w.decoded >= lsl.FramesPerSecond/2 {
		found = append(found, confirm("hsl", "%d of %d packets decoded with these markers", w.decoded, w.decoded+w.damaged))
	}
	return found
}

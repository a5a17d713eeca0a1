package monitor

import (
	"fmt"
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/hw"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	spectrumBins, binKeV = 400, 2
	keptFrames           = 60 * lsl.FramesPerSecond
	keptExchanges        = 16
	mostDT               = 31
	selfTest             = "self-test"
)

// exchange is a line of the LSL log.
type exchange struct {
	Frame           hw.Frame
	Command, Answer string
	Bytes           string
	Failed          bool
}

// histograms start afresh with each run.
type histograms struct {
	events, spectra [spectrumBins]float64
	multipleDT      [mostDT + 1]float64
	psdDT           [2*mostDT + 1]float64
}

// state is the unit, as far as the links have shown it.
type state struct {
	profile  *lsl.Profile
	decoder  *hsl.Decoder
	commands map[hw.Tag][]byte

	frame     hw.Frame
	mode      string
	running   bool
	start     hw.Frame // Of the run.
	reading   lsl.Housekeeping
	second    lsl.Second // The last whole one.
	status    lsl.Status
	summary   lsl.Status
	seconds   map[lsl.Status]int // In which each condition was raised.
	exchanges []exchange
	fill      []float64
	histograms

	Packets, Damaged, Partial, Outvoted, LinkErrors int
	LastDamage                                      string
}

func (s *state) take(t traffic) {
	switch r := t.report.(type) {
	case nil:
		s.commands[t.exchange.Tag] = t.exchange.Command
	case hw.Tick:
		s.frame = r.Frame
	case hw.Switched:
		s.mode, s.running = map[bool]string{false: "off", true: selfTest}[r.On], false
	case hw.Reply:
		s.reply(r)
	case hw.Packet:
		if s.running && r.Frame >= s.start {
			s.packet(r)
		}
	}
}

func (s *state) reply(r hw.Reply) {
	sent, known := s.commands[r.Tag]
	if delete(s.commands, r.Tag); !known {
		return
	}
	line := exchange{Frame: r.Sent, Command: fmt.Sprintf("% X", sent), Answer: "accepted", Bytes: fmt.Sprintf("% X", r.Bytes)}
	c, err := s.profile.ParseCommand(sent)
	if err == nil {
		line.Command, err = c.String(), s.profile.CheckReply(r.Bytes, sent[1], c.ReplyLength())
	} else {
		err = fmt.Errorf("a bad command: %w", err)
	}
	if len(r.Bytes) == 0 && (s.mode == "" || s.mode == selfTest) {
		line.Answer = "no reply yet"
	} else if err != nil {
		line.Answer, line.Failed = err.Error(), true
		s.LinkErrors++
	} else if meaning := s.accepted(c, sent, r); meaning != "" {
		line.Answer = meaning
	}
	s.exchanges = append(s.exchanges[max(len(s.exchanges)+1-keptExchanges, 0):], line)
}

func (s *state) accepted(c lsl.Command, sent []byte, r hw.Reply) (meaning string) {
	switch c.Action {
	case lsl.Configure:
		_ = s.reading.Config.Unpack(sent) // It has been parsed.
	case lsl.ChangeMode:
		if c.Mode.Running() && !s.running {
			s.start, s.histograms = r.Sent+hw.Frame(s.profile.Mode.StartFrames), histograms{}
		}
		s.enter(c.Mode)
	case lsl.Restart:
		s.mode, s.running = selfTest, false
	case lsl.Request:
		return s.block(r.Bytes)
	default:
	}
	return ""
}

func (s *state) enter(mode lsl.Mode) { s.mode, s.running = mode.String(), mode.Running() }

func (s *state) block(b lsl.Block) (meaning string) {
	h := &s.reading
	switch h.Read(b); b.ID() {
	case lsl.SummaryBlock:
		s.summary = h.Summary.Status
		s.enter(h.Summary.Mode)
		return fmt.Sprintf("%v; %v", h.Summary.Mode, h.Summary.Status)
	case lsl.StatusBlock:
		if h.Second.NSecFromStart > lsl.SettlingSeconds {
			s.raise(h.Second.Abnormal())
		}
		return fmt.Sprintf("second %d; %v", h.Second.NSecFromStart, h.Second.Abnormal())
	case lsl.ClockBlock:
		s.second = h.Second
	default:
	}
	for i, f := range lsl.Layout(b.ID()) {
		if i < 3 && !f.Register {
			meaning += fmt.Sprintf("%s %d, ", f.Name, b.Value(f))
		}
	}
	return meaning + "…"
}

func (s *state) raise(status lsl.Status) {
	if s.status = status; s.seconds == nil {
		s.seconds = map[lsl.Status]int{}
	}
	for _, c := range status.Raised() {
		s.seconds[c.Mask]++
	}
}

func (s *state) packet(transfer hw.Packet) {
	s.Packets++
	s.fill = append(s.fill[max(len(s.fill)+1-keptFrames, 0):], 0)
	p, err := s.decoder.Decode(transfer.Bytes)
	if err != nil {
		s.Damaged, s.LastDamage = s.Damaged+1, fmt.Sprintf("frame %d, %v", transfer.Frame, err)
		return
	}
	s.fill[len(s.fill)-1] = 100 * float64(2*p.Used) / float64(len(transfer.Bytes))
	if s.Outvoted += p.Corrected; slices.ContainsFunc(p.Blocks, func(b hsl.Block) bool { return b.Partial }) {
		s.Partial++
	}
	for _, e := range p.Singles {
		count(&s.events, e.Energy)
	}
	for _, e := range p.PSDEvents {
		if count(&s.events, e.Energy); s.reading.Config.EvtSetTimeFmtPE {
			s.psdDT[mostDT+e.ID.Timing()]++
		}
	}
	for _, m := range p.Multiples {
		for i, e := range m.InTimeOrder() {
			if i > 0 {
				s.multipleDT[min(e.DT, mostDT)]++
			}
			if e.Detector != hsl.PSD {
				count(&s.events, e.Word)
			}
		}
	}
	for _, spectrum := range p.Spectra {
		for _, w := range spectrum.Energies {
			count(&s.spectra, w)
		}
	}
}

func count(spectrum *[spectrumBins]float64, w hsl.Word) {
	if bin := int(stimulus.KeV(w) / binKeV); bin < spectrumBins && w != hsl.TimedOut {
		spectrum[bin]++
	}
}

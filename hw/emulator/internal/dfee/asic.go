package dfee

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

const (
	// The fixed parts of the delays. The 8 Hz edge has a tag's.
	tagLatency  lsl.Clocks = 5
	gateLatency lsl.Clocks = 3

	// lookAhead is how far the model stays behind the pulses that it knows. Within it, a pulse of
	// the next frame could still merge with an ACS pulse and change its class.
	lookAhead lsl.Clocks = 1024
)

// asic is the signal processing, from the start of a run to its end.
type asic struct {
	*build
	config lsl.Config
	front  frontEnd
	words  receivers
	queue  objectQueue
	output output

	now       lsl.Clocks // All before it has been processed.
	until     lsl.Clocks // Where the step that is under way ends.
	horizon   lsl.Clocks // Where this frame's last step ends.
	boundary  lsl.Clocks // Where the time counter was last 1.
	busyUntil [lsl.Detectors]lsl.Clocks
	counts    frameCounts
	status    lsl.Status

	association
	collection
	stalled bool // By the P-PA event.
	held    bool // By the automatic reset, until the next boundary.
}

// frozen is what the ASIC hands to the software at a frame boundary.
type frozen struct {
	status   lsl.Status
	clocks   lsl.Clocks
	counters lsl.Counters // At the end of a second only.
}

func startASIC(b *build, c lsl.Config, edge lsl.Clocks) *asic {
	a := &asic{build: b, config: c, now: edge, boundary: edge + tagLatency}
	b.registersDecoded.pass(&a.config)
	a.front = newFrontEnd(b, &a.config)
	a.words = newReceivers(b, &a.config)
	a.output = newOutput(b, &a.config)
	a.association = newAssociation(b, &a.config)
	a.tmiss = a.config.Tmiss() + b.tmissOffset
	b.asicStarted.pass(a)
	return a
}

// frame plays a frame's pulses. If it starts with an edge, it returns the frame before.
func (a *asic) frame(in *inputs, edge, endOfSecond bool, pulses []stimulus.Pulse) (before frozen) {
	words := &a.words
	if a.config.RstRcveSerial {
		words = nil
	}
	a.front.veto.reopen()
	a.front.feed(in, pulses, words)
	horizon := in.nextEdge - lookAhead
	if a.config.RouteMode >= lsl.RouteAcLeft {
		a.front.routeGateEdges(a.now, horizon, a.config.RouteMode == lsl.RouteAcBoth)
	}
	a.horizon = horizon
	if edge {
		a.advance(in.edge + tagLatency)
		a.edgeReached.pass(a)
		before = a.freeze(endOfSecond)
		a.crossBoundary()
		a.boundaryCrossed.pass(a)
	}
	a.advance(horizon)
	return before
}

func (a *asic) freeze(endOfSecond bool) frozen {
	f := frozen{status: a.status, clocks: a.now - a.boundary}
	a.status = 0
	if endOfSecond {
		f.counters, a.counts = a.counts.latch(&a.config), frameCounts{}
	}
	c := &a.config
	if c.RstAssoSm || c.RstPobjSm || c.RstRcveSm || c.RstRcveSerial || c.RstAcqSm || c.RstDialSm {
		f.status |= lsl.AlrtSmNRun
	}
	if c.RstFrontTFrame {
		return frozen{status: f.status | lsl.WarnRunProgr | lsl.Note8HzProgr}
	}
	return f
}

// working tells whether objects are being built and stored.
func (a *asic) working() bool { return !a.stalled && !a.held && !a.config.SilencesHSL() }

// advance processes all that happens before to.
func (a *asic) advance(to lsl.Clocks) {
	veto, c := &a.front.veto, &a.config
	a.until = to
	a.advancing.pass(a)
	veto.seek(a.now)
	for d := range lsl.Detector(lsl.Detectors) {
		a.addDeadTime(d, a.now, min(a.busyUntil[d], to))
	}
	a.associating = a.working()
	done := 0
	for _, s := range a.front.signals {
		at, d := s.at(), s.detector()
		if at >= to {
			break
		}
		done++
		inGate := veto.seek(at)
		var routed bool
		switch kind := s.kind(); kind {
		case nominalTag, nominalGoesOn:
			if c.EnCntDtAfee {
				a.busy(d, at, s.end, to)
			}
			if kind == nominalTag {
				a.counts.CntAfeeTT[d]++
				if !inGate {
					a.counts.CntAfeeNVeto[d]++
				}
				routed = c.RouteMode != lsl.RouteSat && c.AssoEnableAfee[d]
			}
		case saturatingTag, saturatingGoesOn:
			if c.EnCntDtAfeeSat {
				a.busy(d, at, s.end, to)
			}
			if kind == saturatingTag {
				a.counts.CntAfeeTTSat[d]++
				routed = c.RouteMode == lsl.RouteSat && c.AssoEnableAfee[d]
			}
		case psdTag:
			a.counts.CntPsdTT++
			routed = c.RouteMode < lsl.RouteAcLeft && c.AssoEnablePsd
		case gateEdge:
			routed = c.AssoEnablePsd
		}
		if routed && a.associating {
			a.associate(s, inGate)
		}
	}
	a.front.signals = slices.Delete(a.front.signals, 0, done)
	veto.count(&a.counts, a.now, to)
	if a.associating {
		if a.open != nil && a.closesAt() < to {
			a.closeObject()
		}
		a.collect(to)
	}
	for d := range hsl.PSD + 1 {
		if a.oneWordReceivers {
			a.words.ignoreWhileFull(d, to-1)
		}
		if a.words.drop(d, to-1) {
			a.status |= lsl.NoteDrop
		}
	}
	a.now = to
}

func (a *asic) crossBoundary() {
	a.boundary = a.now
	if a.held {
		a.held = false
		a.words.discard(a.now)
	}
	if a.open != nil {
		a.boundariesInObject++
	} else if a.working() && a.admitBoundary() {
		a.queue.addBoundary()
	}
}

// reset is the software's automatic reset. The front end and the counters run on.
func (a *asic) reset() {
	a.stalled, a.held = false, true
	a.open, a.boundariesInObject, a.next = nil, 0, 0
	a.queue.clear()
	a.output.clear()
}

package refmodel_test

import (
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// scenes bring about what bursts alone seldom do. Each fixes only the settings that it needs.
var scenes = []func(*generator){
	func(g *generator) { g.flood(4200, stimulus.Afee(g.detector())) },
	func(g *generator) { g.flood(1700, stimulus.Afee(0), stimulus.Afee(lsl.Detector(g.between(1, 18)))) },
	func(g *generator) { g.flood(2800, stimulus.Afee(g.detector()), stimulus.PSD) },
	(*generator).fullSpectrum,
	(*generator).fullCounter,
	(*generator).fullQueue,
	(*generator).longBacklog,
	(*generator).stallingEvent,
	(*generator).tagsAboutEdges,
	(*generator).wordsAboutLimits,
	(*generator).heldInReset,
	(*generator).closeGates,
	(*generator).longPulses,
}

func (g *generator) detector() lsl.Detector { return lsl.Detector(g.IntN(detectors)) }

// letTagsThrough makes every tag reach the tables, with the same delay.
func (g *generator) letTagsThrough() {
	c, defaults := &g.config, defaultConfig()
	c.RouteMode, c.AssoEnablePsd, c.AssoEnableAfee = lsl.NoRouting, true, defaults.AssoEnableAfee
	c.RstFrontAfee, c.RstFrontPsd = [detectors]bool{}, false
	c.DelayAfeeTT, c.DelayPsd = [detectors]uint8{}, 0
	c.EvtKeepSE, c.EvtKeepME, c.EvtKeepPE, c.EvtForceNVeto = true, true, true, true
}

// separation is the least distance at which tags are in different objects.
func (g *generator) separation() int {
	return max(int(g.config.AssoMultWinSize)<<oneIf(g.config.LowResMode)+1, 6)
}

// flood overfills a table with events on the given lines.
func (g *generator) flood(events int, lines ...stimulus.Line) {
	g.letTagsThrough()
	g.config.EvtForceProcPE, g.config.AssoMultWinSize = true, uint8(g.between(3, 5))
	g.config.HslXferLength = uint16(g.among(g.between(8195, 8220), 16399, 24597, lsl.MaxTransfer, int(g.config.HslXferLength)+200))
	at := g.boundary()%(14*clocksPerFrame) + 1000
	for range events {
		at += g.separation() + 4
		for _, line := range lines {
			g.add(line, at+g.IntN(2), 3)
		}
	}
}

func (g *generator) fullSpectrum() {
	line := stimulus.Afee(g.detector())
	g.flood(8300, line)
	g.config.SpeStorageMode = lsl.SpeAll
	for i := range 300 { // More, while the buffer is still draining.
		g.add(line, int(g.pulses[0].start/nanosPerClock)+clocksPerFrame+20*i, 3)
	}
}

func (g *generator) fullCounter() {
	line := g.drawLine(detectors, 0)
	g.config.ToutValMissNrj = 0
	for i := range g.between(0xFFFF, 0xFFFF+20) {
		g.add(line, 1000+6*i, 3)
	}
}

// fullQueue loses objects behind missing words, up to and past a boundary.
func (g *generator) fullQueue() {
	g.letTagsThrough()
	g.config.ToutValMissNrj = uint8(g.between(0, 31))
	missingOneIn := g.among(1, 3, 20)
	at := g.boundary() - 150*g.separation()
	for range 250 {
		at += g.separation() + g.IntN(3)
		g.add(stimulus.Afee(g.detector()), at, 3).hasWord = !g.oneIn(missingOneIn)
	}
}

// longBacklog queues cascades with no words, which take more than a frame to time out.
func (g *generator) longBacklog() {
	g.letTagsThrough()
	g.config.ToutValMissNrj = 31
	at := g.boundary() - g.between(5000, 20000)
	for range g.between(20, 42) {
		at += g.separation()
		for i := range maxElements {
			at += 2
			g.add(stimulus.Afee(lsl.Detector(i%detectors)), at, 3).hasWord = false
		}
	}
	for frame := range 4 { // Events of the frames that wait behind it.
		g.add(stimulus.Afee(g.detector()), at+50_000+frame*clocksPerFrame, 3)
	}
}

// stallingEvent is a P-PA event, or one that misses by a clock, at times behind a backlog.
func (g *generator) stallingEvent() {
	g.letTagsThrough()
	g.config.AssoMultWinSize = uint8(g.between(8, 30))
	at := g.boundary() - g.among(g.IntN(40), g.IntN(clocksPerFrame))
	for i := range g.among(0, 0, 3, 70) {
		g.add(stimulus.Afee(g.detector()), at-(i+1)*g.separation(), 3).hasWord = g.oneIn(2)
	}
	g.add(stimulus.PSD, at, 3)
	g.add(stimulus.PSD, at+7, 3)
	g.add(stimulus.Afee(g.detector()), at+g.among(7, 7, 7, 8), 3)
}

// tagsAboutEdges tries the clocks on which the frame, and an event's time, change.
func (g *generator) tagsAboutEdges() {
	g.letTagsThrough()
	for frame := range trialSeconds * framesPerSecond {
		edge := frame * clocksPerFrame
		g.add(g.drawLine(detectors, 2), edge+g.among(-1, 0, 1, -g.separation()+g.between(-1, 1)), g.between(3, 6))
		g.add(stimulus.Afee(g.detector()), edge+2048*g.between(1, 1220)+g.between(-2, 0), 3)
	}
}

// wordsAboutLimits tries the last clocks on which a late word, and a stray one, are still taken.
func (g *generator) wordsAboutLimits() {
	g.letTagsThrough()
	g.config.ToutScaleDropNrj = uint8(g.IntN(len(dropExponents)))
	tmiss := 26 + 128*(int(g.config.ToutValMissNrj)+1)
	closesAfter := tagLatency + int(g.config.AssoMultWinSize)<<oneIf(g.config.LowResMode) + 1
	for frame := range trialSeconds * framesPerSecond {
		at := frame*clocksPerFrame + 100_000
		g.add(stimulus.Afee(detectors-1), at, 3).wordDelay = int64(tagLatency+tmiss-3+g.between(-1, 1)) * nanosPerClock
		at += 1_000_000
		line := stimulus.Afee(lsl.Detector(frame)) // Its own, since the wait may last for frames.
		g.add(line, at, 0)
		g.add(line, at+2<<dropExponents[g.config.ToutScaleDropNrj]-closesAfter+g.between(-1, 1), 3)
	}
}

func (g *generator) heldInReset() {
	c := &g.config
	resets := []*bool{&c.RstFrontTFrame, &c.RstFrontTFrame, &c.RstAssoSm, &c.RstPobjSm, &c.RstRcveSm, &c.RstRcveSerial, &c.RstAcqSm, &c.RstDialSm}
	*resets[g.IntN(len(resets))] = true
}

// closeGates makes gates that touch, or part for only a clock or two, which no filtered line can do.
func (g *generator) closeGates() {
	c := &g.config
	c.RouteMode, c.XtndThresh = lsl.RouteMode(g.between(2, 3)), uint8(g.between(2, 6))
	c.XtndGateBelow, c.XtndGateAbove = uint8(g.between(0, 12)), uint8(g.between(0, 4))
	at := g.boundary() - 500
	for range 80 {
		width := g.between(3, 8)
		g.add(stimulus.ACS, at, width)
		at += width + g.among(int(c.XtndGateBelow), 4*int(c.XtndGateAbove), 70) + g.between(-1, 2)
	}
}

// longPulses hold lines high across a boundary, at times for more than a frame, and delay their words as long.
func (g *generator) longPulses() {
	edge, longest := g.boundary(), g.among(2000, 2000, 50_000, 50_000, clocksPerFrame)
	for range 6 {
		p := g.add(g.drawLine(detectors, 4), edge-g.IntN(longest/4), g.between(longest/2, longest+longest/4))
		p.wordDelay = int64(g.among(0, g.IntN(3*clocksPerFrame))) * nanosPerClock
	}
}

package refmodel

import (
	"slices"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// veto is an object's veto flag, and what that rests on.
type veto struct {
	set     bool
	assumes Assumptions
}

// vetoOf follows Table 14: one vetoed tag vetoes its object.
func (p *Prediction) vetoOf(o object) veto {
	mode := p.config.AcMode
	if mode == lsl.AcOff || mode == lsl.AcForced {
		if mode == lsl.AcForced && !slices.ContainsFunc(o, func(tag Element) bool { return !tag.fake }) {
			return veto{true, Assumptions{fakeTagVeto}}
		}
		return veto{set: mode == lsl.AcForced}
	}
	var byAfee, byPSD, byFake, hasFake, spared bool
	for _, tag := range o {
		hasFake = hasFake || tag.fake
		switch {
		case tag.gated != (mode == lsl.AcOn):
			spared = true
		case tag.fake:
			byFake = true
		case tag.Detector == hsl.PSD:
			byPSD = true
		default:
			byAfee = true
		}
	}
	p.note(partlyGated, spared && byAfee)
	p.note(vetoedByPSDAlone, spared && byPSD && !byAfee)
	if hasFake && !byAfee {
		return veto{byFake, Assumptions{fakeTagVeto}}
	}
	return veto{set: byAfee || byPSD}
}

// store files each object as Tables 19 to 27 say.
func (p *Prediction) store() {
	p.EventsAssume, p.SpectraAssume = p.objectsAssume, p.objectsAssume
	if len(p.objectsAssume) > 0 {
		p.possible |= lsl.NoteTimeOut | lsl.NoteDrop | lsl.WarnCoherPeAddr
	}
	c := p.config
	p.note(deadGateUnseen, len(p.gates) > 0 && c.EnCntDtVetoGate && c.AcMode != lsl.AcOn)
	for _, whole := range p.objects {
		o, v, psdTags := whole.kept(), p.vetoOf(whole), 0
		if len(whole) > len(o) {
			p.note(overfilled, true)
			p.note(vetoedByOverflow, v.set && !p.vetoOf(o).set)
		}
		for _, tag := range o {
			if tag.Detector == hsl.PSD {
				psdTags++
			}
		}
		p.note(vetoedObject, v.set)
		single := false
		switch {
		case psdTags == len(o):
			p.note(purePSDStored, p.write(c.EvtKeepPP, v, Event{hsl.ME, o, o[0].at}))
		case len(o) == 1:
			single = true
			p.note(singleStored, p.write(c.EvtKeepSE, v, Event{hsl.SE, o, o[0].at}))
		case len(o) == 2 && psdTags == 1:
			single = p.storePair(o, v)
		case p.write(c.EvtKeepME, v, Event{hsl.ME, o, o[0].at}):
			p.noteMultiple(o, psdTags)
		}
		if psdTags < len(o) {
			p.fillSpectra(o, v, single)
		}
	}
}

// write tells whether the event is due.
func (p *Prediction) write(keep bool, v veto, e Event) bool {
	if keep && !p.config.EvtForceNVeto {
		p.EventsAssume = p.EventsAssume.and(v.assumes...)
		keep = !v.set
	}
	if keep {
		p.Events = append(p.Events, e)
	}
	return keep
}

func (p *Prediction) noteMultiple(o object, psdTags int) {
	const long = 10
	var channels uint32
	for _, tag := range o {
		p.note(channelTwice, tag.Detector != hsl.PSD && channels&(1<<tag.Detector) != 0)
		channels |= 1 << tag.Detector
	}
	p.note(multipleStored, true)
	p.note(multipleWithPSD, psdTags > 0)
	p.note(multipleWithTwoPSDs, psdTags > 1)
	p.note(longCascade, len(o) >= long)
	p.note(crowded, len(o) >= lsl.Detectors-2 && o[0].at == o[len(o)-1].at)
	p.note(fullCascade, len(o) == hsl.MaxElements)
}

// storePair files an AFEE tag with a PSD tag, and tells whether they were demoted.
func (p *Prediction) storePair(o object, v veto) (demoted bool) {
	c, afee, psd := p.config, o[0], o[1]
	if afee.Detector == hsl.PSD {
		afee, psd = psd, afee
	}
	misaddressed := psd.Word.Detector() != afee.Detector
	if misaddressed {
		p.possible |= lsl.WarnCoherPeAddr
	}
	if !psd.Word.Processed() && !c.EvtForceProcPE {
		p.demote(Event{hsl.SE, []Element{afee}, o[0].at}, psd, v)
		return true
	}
	if !p.write(c.EvtKeepPE, v, Event{hsl.PE, []Element{afee, psd}, o[0].at}) {
		return false
	}
	if misaddressed && psd.Received {
		p.raise(lsl.WarnCoherPeAddr)
		p.note(wrongAddress, true)
	}
	p.note(pairStored, true)
	p.note(timedOutInPE, !afee.Received)
	p.note(timedOutID, !psd.Received && !psd.fake)
	p.note(timedOutTimingID, !psd.Received && !psd.fake && c.EvtSetTimeFmtPE)
	p.note(forcedPE, psd.Received && !psd.Word.Processed())
	p.note(timingPE, c.EvtSetTimeFmtPE)
	p.note(lowResolutionPE, c.EvtSetTimeFmtPE && c.LowResMode)
	p.note(gateLabelInPE, c.EvtSetTimeFmtPE && psd.fake)
	return false
}

func (p *Prediction) demote(e Event, psd Element, v veto) {
	c := p.config
	keep := c.EvtKeepSE || c.EvtKeepPE
	stored := p.write(keep, v, e)
	// Table 19 says only that the SE table may receive it, and no table says what becomes of a timed-out id.
	if stored && (c.EvtKeepSE != c.EvtKeepPE || !psd.Received && !psd.fake) {
		p.EventsAssume = p.EventsAssume.and(demotion)
	}
	if p.demoted++; stored && !v.set && c.EvtKeepSE && c.EvtKeepPE && psd.Received {
		p.surelyDemoted++
	}
	p.note(demotedStored, stored)
}

// fillSpectra follows Table 24.
func (p *Prediction) fillSpectra(o object, v veto, single bool) {
	var wanted bool
	switch p.config.SpeStorageMode {
	case lsl.SpeNone:
	case lsl.SpeAll:
		wanted = true
	case lsl.SpeVetoedOnly:
		wanted, p.SpectraAssume = v.set, p.SpectraAssume.and(v.assumes...)
	case lsl.SpeSENonVetoedOnly:
		if wanted = single && !v.set; single {
			p.SpectraAssume = p.SpectraAssume.and(v.assumes...)
		}
		if wanted && len(o) > 1 {
			p.SpectraAssume = p.SpectraAssume.and(demotedSpectra)
		}
	}
	for _, tag := range o {
		if wanted && tag.Detector != hsl.PSD {
			p.Energies = append(p.Energies, tag)
			p.note(timedOutInSpectrum, !tag.Received)
		}
	}
}

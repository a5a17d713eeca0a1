package lsl

import (
	"fmt"
	"slices"
	"strings"
)

// Advice lists where the configuration, though valid, goes against the manual's advice.
func (c Config) Advice() []string {
	return slices.Concat(
		c.adviceOnSwitches(), c.adviceOnThresholds(), c.adviceOnDropping(), c.adviceOnPackets(), c.adviceOnRouting(),
		c.adviceOn("these settings are for tests or special conditions, not for nominal operation",
			"EnHslErrAct", "EnCntDtAfee", "EnCntDtAfeeSat", "EnCntDtVetoGate", "LowResMode", "AcMode", "AssoEnablePsd",
			"AssoEnableAfee", "EvtKeepSE", "EvtKeepME", "EvtKeepPE", "EvtKeepPP", "EvtSetTimeFmtPE", "EvtForceNVeto",
			"EvtForceProcPE", "RouteMode"))
}

// adviceOn gives one line for all those of the named parameters that differ from their defaults, which are nominal.
func (c Config) adviceOn(consequence string, names ...string) []string {
	var changed []string
	for _, name := range names {
		channels, _ := Lookup(name) // The names are fixed, and tested.
		differing := slices.DeleteFunc(slices.Clone(channels), func(p Parameter) bool { return p.Get(&c) == p.Default })
		if len(differing) == 1 {
			changed = append(changed, differing[0].Name)
		} else if len(differing) > 1 {
			changed = append(changed, fmt.Sprintf("%s on %d channels", name, len(differing)))
		}
	}
	if changed == nil {
		return nil
	}
	return []string{strings.Join(changed, ", ") + ": " + consequence}
}

func (c Config) adviceOnSwitches() []string {
	return slices.Concat(
		c.adviceOn("a restart will skip this part of the self-test, so a fault there will not show",
			"InhibAutotstCODE", "InhibAutotstASIC", "InhibAutotstRAM"),
		c.adviceOn("with this in reset the HSL will carry nothing; it should not be set in flight",
			"RstFrontTFrame", "RstAssoSm", "RstPobjSm", "RstRcveSm", "RstAcqSm", "RstDialSm"),
		c.adviceOn("with the serial receivers in reset, no energy or PSD id will arrive", "RstRcveSerial"),
		c.adviceOn("there will be no veto gate, for the PSD or for the events; AcMode turns off the events' veto alone",
			"RstFrontVeto"),
		c.adviceOn("an input in reset is not even counted; AssoEnableAfee and AssoEnablePsd leave one out and still count it",
			"RstFrontAfee", "RstFrontPsd"),
		c.adviceOn("these counters will read 0; counting does not disturb the events, so it is best left on",
			"RstCountAfee", "RstCountVPsd"))
}

func (c Config) adviceOnThresholds() []string {
	advice := thresholdAdvice("NHslErrThrshold", c.NHslErrThrshold, "raise AlrtHslErr")
	if c.EnHslErrAct {
		advice = append(advice, thresholdAdvice("NHslErrActThrshold", c.NHslErrActThrshold, "reset its ASIC")...)
	}
	return advice
}

func thresholdAdvice(name string, frames uint8, action string) []string {
	var consequence string
	switch {
	case frames == 0:
		consequence = "the unit will %s every second, even with no HSL error"
	case frames == FramesPerSecond:
		consequence = "the unit may never %s: the manual's table says that 8 disables this, and its text that 9 does"
	case frames > FramesPerSecond:
		consequence = "the unit will never %s, even if the HSL stalls"
	default:
		return nil
	}
	return []string{fmt.Sprintf("%s is %d, so %s; use 1 to 7", name, frames, fmt.Sprintf(consequence, action))}
}

// adviceOnDropping asks for the shortest Tdrop that outlasts a full queue.
func (c Config) adviceOnDropping() []string {
	queued := 64 * c.Tmiss()
	best := c
	for best.ToutScaleDropNrj = 0; ; best.ToutScaleDropNrj++ {
		if drop, drops := best.Tdrop(); !drops || drop > queued {
			break
		}
	}
	var trouble string
	switch drop, drops := c.Tdrop(); {
	case c.ToutScaleDropNrj == best.ToutScaleDropNrj:
		return nil
	case !drops:
		trouble = "never drops a word, so one stray word can give every later tag on its line the wrong energy"
	case drop > queued:
		trouble = fmt.Sprintf("keeps stray words for %v, which is longer than needed and lets more tags take the wrong one",
			drop.Duration())
	default:
		trouble = fmt.Sprintf("drops words after %v, but a full queue can hold them for %v (64 Tmiss)",
			drop.Duration(), queued.Duration())
	}
	return []string{fmt.Sprintf("ToutScaleDropNrj %s; with this ToutValMissNrj, use %d", trouble, best.ToutScaleDropNrj)}
}

// adviceOnPackets lets the default length pass, since it carries the rates in orbit.
func (c Config) adviceOnPackets() []string {
	const holdsEveryEvent = 24_597
	if c.HslXferLength >= DefaultConfig().HslXferLength {
		return nil
	}
	return []string{fmt.Sprintf("HslXferLength is only %d words: events that do not fit are lost, and spectra can overflow "+
		"with no notice; it takes %d words to hold the largest SE, ME and PE blocks", c.HslXferLength, holdsEveryEvent)}
}

func (c Config) adviceOnRouting() (advice []string) {
	if (c.RouteMode == RouteAcLeft || c.RouteMode == RouteAcBoth) && !c.EvtForceProcPE {
		advice = append(advice, "RouteMode makes PSD tags of the gate's edges, but their id lacks the processed flag, "+
			"so their PEs will become SEs; set EvtForceProcPE")
	}
	if c.RouteMode == RouteAcBoth {
		advice = append(advice, "RouteAcBoth can cause the P-PA event, a known bug that stalls the ASIC until it is reset: "+
			"keep AFEE tags off the trailing edge of a gate that is shorter than the window")
	}
	return advice
}

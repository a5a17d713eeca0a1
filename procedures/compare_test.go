package procedures

import (
	"slices"
	"testing"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

func singlesOn(detectors ...lsl.Detector) (t Trial) {
	for _, d := range detectors {
		t.Singles = append(t.Singles, hsl.Single{Time: 36, Detector: d, Energy: 0x4030})
	}
	return t
}

func checkWording(t *testing.T, difference error, want string) {
	t.Helper()
	var got string
	if difference != nil {
		got = difference.Error()
	}
	if got != want {
		t.Errorf("\n got %q\nwant %q", got, want)
	}
}

func TestCompareWordsTheFirstDifference(t *testing.T) {
	pair := Trial{Multiples: []hsl.Multiple{{Elements: []hsl.Element{
		{Detector: 4, Word: 0x4004}, {Detector: 3, DT: 5, Word: hsl.TimedOut},
	}}}}
	psd := Trial{PSDEvents: []hsl.PSDEvent{{Detector: 2, Energy: 0x4002, ID: 0x80E2}}}
	mixed := Trial{Singles: singlesOn(1).Singles, PSDEvents: psd.PSDEvents}
	due := func(events ...Event) []Event { return events }
	six := slices.Repeat(due(SE(On(1).Carrying(0x4030))), 6)

	for _, c := range []struct {
		came Trial
		due  []Event
		want string
	}{
		{Trial{}, nil, ""},
		{singlesOn(11), due(SE(On(11))), ""},
		{singlesOn(11), due(SE(On(11).Carrying(0x4070, 0x4030)).At(35, 36)), ""},
		{pair, due(ME(On(3).WithDT(5), On(4).Carrying(0x4004)).InAnyOrder()), ""},
		{mixed, due(PE(On(2), 0x80E2), SE(On(1))), ""},
		{singlesOn(1, 1, 1, 1, 1, 1), six, ""},

		{singlesOn(11), due(SE(On(11).Carrying(0x4070))),
			"SE on detector 11: sent energy $4070, got $4030 (bit 6)"},
		{singlesOn(11), due(SE(On(11).Carrying(0x403F))), "SE on detector 11: sent energy $403F, got $4030"},
		{singlesOn(11), due(SE(On(11)).At(34, 35)), "SE on detector 11: time 34 or 35 was due, got 36"},
		{psd, due(PE(On(2), 0x80E1)), "PE on detector 2: sent id $80E1, got $80E2 (bits 0 and 1)"},
		{pair, due(ME(On(4), On(3).WithDT(7))),
			"ME on detectors 4 and 3: for detector 3, ΔT 7 was due, got 5"},
		{pair, due(ME(On(4), On(3).Carrying(0x4003))),
			"ME on detectors 4 and 3: for detector 3, sent energy $4003, got $0000 (a time-out)"},

		{singlesOn(3, 4), due(ME(On(3), On(4))),
			"an ME on detectors 3 and 4 was due, but 2 SEs came, on detectors 3 and 4"},
		{pair, due(ME(On(3), On(4))), "an ME on detectors 3 and 4 was due, but an ME came, on detectors 4 and 3"},
		{psd, nil, "nothing was due, but a PE came, on detector 2"},
		{Trial{}, due(SE(On(1)), ME(On(hsl.PSD))), "an SE on detector 1 and an ME on the PSD were due, but nothing came"},
		{mixed, due(SE(On(1))), "an SE on detector 1 was due, but an SE on detector 1 and a PE on detector 2 came"},

		{singlesOn(1, 1, 2, 1, 1, 1), six, "SE 3 of 6: an SE on detector 1 was due, but an SE came, on detector 2"},
		{singlesOn(1), six, "SE 2 of 6: an SE on detector 1 was due, but nothing came; 1 SE came in all"},
		{singlesOn(1, 1, 1, 1, 1, 1, 9), six, "SE 7: nothing was due, but an SE came, on detector 9; 7 SEs came in all"},
		{singlesOn(1, 2), due(SE(On(1)), SE(On(2).Carrying(0x4031))),
			"SE 2 of 2 on detector 2: sent energy $4031, got $4030 (bit 0)"},
	} {
		checkWording(t, c.came.Compare(c.due...), c.want)
	}
}

func TestCompareFindsTheElementOfALongME(t *testing.T) {
	var due []Element
	var came hsl.Multiple
	for d := range lsl.Detector(8) {
		due = append(due, On(d))
		if d != 5 {
			came.Elements = append(came.Elements, hsl.Element{Detector: d})
		}
	}
	checkWording(t, Trial{Multiples: []hsl.Multiple{came}}.Compare(ME(due...)),
		"an ME on detectors 0 … 7 (8 elements) was due, but an ME came, on detectors 0 … 7 (7 elements); "+
			"as element 6, detector 5 was due, got detector 6")
}

func TestCompareSpectrumWordsTheFirstDifference(t *testing.T) {
	sent := []hsl.Word{1, 0xFFFE}
	for want, came := range map[string][]hsl.Word{
		"": {1, 0xFFFE},
		"spectrum 11, word 2 of 2: sent $FFFE, got $FFBE":                {1, 0xFFBE},
		"spectrum 11, word 2 of 2: sent $FFFE, got nothing; 1 word came": {1},
		"spectrum 11, word 3: sent nothing, got $0007; 3 words came":     {1, 0xFFFE, 7},
	} {
		checkWording(t, CompareSpectrum(hsl.Spectrum{Detector: 11, Energies: came}, sent), want)
	}
}

func TestTallyNamesTheFirstCaseThatDiffers(t *testing.T) {
	var wrong Tally
	for i, trial := range []Trial{{}, singlesOn(3), singlesOn(4)} {
		wrong.Add(trial.Compare(), "trial %d", i)
	}
	const want = "trial 1: nothing was due, but an SE came, on detector 3"
	if wrong.count != 2 || wrong.first != want {
		t.Errorf("counted %d, the first being %q", wrong.count, wrong.first)
	}
}

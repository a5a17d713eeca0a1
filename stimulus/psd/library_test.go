package psd

import (
	"encoding/binary"
	"errors"
	"testing"

	. "github.com/onsi/gomega"
)

var defaultSelection = Selection{Bins: 64, Templates: 26}

func parameterBlock(change func(*parameters)) Block {
	p := defaultParameters()
	change(&p)
	return Block{Curve: ParameterCurve, Data: p.encode()}
}

var badParameters = []struct {
	atUpload, atSelection LibraryError
	change                func(*parameters)
}{
	{0x38, 0x47, func(p *parameters) { p.templates = 0 }},
	{0x39, 0x48, func(p *parameters) { p.templates = 39 }},
	{0x3A, 0x4A, func(p *parameters) { p.startBins = 0 }},
	{0x3B, 0x4B, func(p *parameters) { p.startBins = 95 }},
	{0x3C, 0x4C, func(p *parameters) { p.endBins = 0 }},
	{0x3D, 0x4D, func(p *parameters) { p.endBins = 95 }},
	{0x3E, 0x4E, func(p *parameters) { p.timeMid = 0 }},
	{0x3F, 0x4F, func(p *parameters) { p.timeMid = 95 }},
}

func TestUploadErrors(t *testing.T) {
	g, one := NewWithT(t), []uint32{1}
	blocks := map[LibraryError][]Block{
		0x30: {{Curve: -1, Data: one}},
		0x31: {{Curve: 38, Data: one}, {Curve: 256, Data: one}},
		0x32: {{Set: -1, Data: one}},
		0x33: {{Set: 2, Data: one}},
		0x34: {{Detector: -1, Data: one}},
		0x35: {{Detector: 19, Data: one}},
		0x36: {{}, {Curve: ParameterCurve, Data: make([]uint32, 45)}},
		0x37: {{Data: make([]uint32, 65)}},
	}
	for _, bad := range badParameters {
		blocks[bad.atUpload] = []Block{parameterBlock(bad.change)}
	}
	u := unitWith(g, nil)
	before := u.eeprom
	for code, list := range blocks {
		for _, b := range list {
			g.Expect(u.Upload(b)).To(MatchError(code))
		}
	}
	g.Expect(u.eeprom == before).To(BeTrue(), "a refused block was written")
	g.Expect(u.Upload(Block{Set: 2, Data: one})).To(MatchError(
		"uploading curve 0 of set 2 for detector 0: PSD library error 0x33: the set is 2; it must be 0 to 1"))
	g.Expect(u.Upload(Block{Detector: 18, Set: 1, Curve: 37, Data: one})).To(Succeed())

	u.eeprom.deadBits = 1
	g.Expect(u.Upload(Block{Data: one})).To(MatchError(LibraryError(0x40)))
}

func TestSelectionErrors(t *testing.T) {
	g, good := NewWithT(t), drawn(45, run{25, 45, 100})
	refused := func(u *Unit, s Selection, code LibraryError) {
		g.Expect(u.Select(0, s)).To(MatchError(code))
		g.Expect(u.Analyse(0, good)).To(Equal(noLibrary.science()))
	}
	for code, s := range map[LibraryError]Selection{
		0x41: {-1, 64, 26}, 0x42: {2, 64, 26},
		0x43: {0, 5, 26}, 0x44: {0, 65, 26},
		0x45: {0, 64, 0}, 0x46: {0, 64, 27},
		0x47: {1, 64, 26}, // Nothing was uploaded to set 1.
	} {
		u := unitWith(g, nil)
		refused(u, s, code)
		g.Expect(u.Select(0, defaultSelection)).To(Succeed())
		g.Expect(u.Analyse(0, good).Unpack(26)).Error().NotTo(HaveOccurred())
	}

	// Upload refuses these, so only damage to the EEPROM brings them to a selection.
	for _, bad := range badParameters {
		u := unitWith(g, nil)
		copy(u.eeprom.sets[0][0][parameterSlot][:], parameterBlock(bad.change).Data)
		refused(u, defaultSelection, bad.atSelection)
	}

	u := unitWith(g, func(p *parameters) { p.templates = 27 })
	refused(u, Selection{0, 64, 27}, 0x47) // The last template is missing.
	g.Expect(u.Upload(parameterBlock(func(p *parameters) { p.startBins, p.endBins = 48, 48 }))).To(Succeed())
	refused(u, defaultSelection, 0x49)
	g.Expect(u.Select(19, defaultSelection)).To(MatchError(ContainSubstring("must be 0 to 18")))
}

func TestUploadWaitsForSelection(t *testing.T) {
	g, good := NewWithT(t), drawn(45, run{25, 45, 100})
	u := unitWith(g, nil)
	before := u.Analyse(0, good)
	g.Expect(u.Upload(parameterBlock(func(p *parameters) { p.minArea = 5000 }))).To(Succeed())
	g.Expect(u.Analyse(0, good)).To(Equal(before))
	g.Expect(u.Select(0, defaultSelection)).To(Succeed())
	g.Expect(u.Analyse(0, good)).To(Equal(areaTooSmall.science()))
}

func TestSecondSet(t *testing.T) {
	g := NewWithT(t)
	u, block := unitWith(g, nil), parameterBlock(func(*parameters) {})
	block.Set = 1
	g.Expect(u.Upload(block)).To(Succeed())
	g.Expect(u.Upload(Block{Set: 1, Data: []uint32{0xFFFFFF, 0xAB000003, 2, 0, 0, 0, 99}})).To(Succeed())
	g.Expect(u.Select(0, Selection{Set: 0b1001, Bins: 6, Templates: 1})).To(Succeed())
	g.Expect(u.libraries[0].templates[0].shape).To(Equal(curve{-0.25, 0.75, 0.5}))
}

func TestParameterLayout(t *testing.T) {
	g := NewWithT(t)
	r := record{
		0x0C0B1A, 0x3C0530, 0x0208CC, 20, 0x101, 300, 0xFFFF, 510, 0x7FFFFF,
		9: 1000, 18: 9000, 19: 0x030201, 22: 0x0C0B0A, 25: 0x1413, 26: 5, 35: 6, 36: 7, 45: 0x123456,
	}
	want := parameters{
		templates: 26, startBins: 11, endBins: 12, timeMid: 48, minDuration: 5, maxDuration: 60,
		averageShare: 204, outlier: 8, maxOutliers: 2, minBase: 20, maxBase: 257,
		minArea: 300, maxArea: 65535, saturation: 510, threshold: whole,
		bands: [bandCount]band{
			{1000, 1, 11, 5, 7}, {dttpMin: 2, dttpMax: 12}, {dttpMin: 3},
			8: {dttpMax: 19}, {9000, 10, 20, 6, 0x123456},
		},
	}
	g.Expect(decodeParameters(&r)).To(Equal(want))
	g.Expect(want.encode()).To(Equal(r[:46]))
	g.Expect(want.threshold.value()).To(Equal(1.0))
}

func toBytes(words []uint32) (raw []byte) {
	for _, w := range words {
		raw = binary.BigEndian.AppendUint32(raw, w)
	}
	return raw
}

func toWords(raw []byte) (words []uint32) {
	for ; len(raw) >= 4; raw = raw[4:] {
		words = append(words, binary.BigEndian.Uint32(raw))
	}
	return words
}

func FuzzParameters(f *testing.F) {
	f.Add(toBytes(parameterBlock(func(*parameters) {}).Data))
	f.Fuzz(func(t *testing.T, raw []byte) {
		var first, second record
		copy(first[:], toWords(raw))
		p := decodeParameters(&first)
		copy(second[:], p.encode())
		NewWithT(t).Expect(decodeParameters(&second)).To(Equal(p))
	})
}

// FuzzUpload carries a block through selection into the analysis, which trusts what those two let pass.
func FuzzUpload(f *testing.F) {
	f.Add(int16(0), int16(0), int16(255), int16(64), int16(26), toBytes(parameterBlock(func(*parameters) {}).Data), []byte{})
	f.Add(int16(0), int16(0), int16(3), int16(6), int16(4), toBytes(defaultCurves()[9][:]), []byte{9, 200, 90, 80, 70, 60})
	loaded := unitWith(NewWithT(f), nil)
	f.Fuzz(func(t *testing.T, detector, set, curve, bins, templates int16, raw, current []byte) {
		g, u := NewWithT(t), *loaded
		for _, err := range []error{
			u.Upload(Block{Detector: detector, Set: set, Curve: curve, Data: toWords(raw)}),
			u.Select(0, Selection{Set: set, Bins: bins, Templates: templates}),
		} {
			if err != nil {
				var code LibraryError
				g.Expect(errors.As(err, &code)).To(BeTrue())
				g.Expect(code).To(And(BeNumerically(">=", 0x30), BeNumerically("<=", 0x4F)))
			}
		}
		samples := u.synthesise(800, true)
		for i, c := range current[:min(len(current), shapeBins)] {
			samples[i] = 2*uint16(c) + 1
		}
		word := u.Analyse(0, &samples)
		if _, rejected := word.Rejection(); !rejected {
			g.Expect(word.Unpack(int(templates))).To(HaveField("Alpha", BeNumerically("<=", 0.5)))
		}
	})
}

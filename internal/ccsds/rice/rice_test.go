package rice_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/ccsds/rice"
	"example.com/egse/internal/testkit"
)

func Example() {
	counts := make([]uint16, 4096)
	counts[511] = 3
	code, bits := rice.Encode(nil, counts)

	decoded := make([]uint16, len(counts))
	used, err := rice.Decode(decoded, code)
	fmt.Println(decoded[510:513], used == bits, err)
	// Output: [0 3 0] true <nil>
}

// expectDecodes checks that a code gives the samples, and returns its length.
func expectDecodes(g Gomega, code []byte, samples []uint16) int {
	decoded := slices.Repeat([]uint16{0xdead}, len(samples))
	bits, err := rice.Decode(decoded, code)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(bigEndian(decoded)).To(Equal(bigEndian(samples)))
	return bits
}

func expectRoundTrip(g Gomega, samples []uint16) {
	code, bits := rice.Encode(nil, samples)
	g.Expect(code).To(HaveLen((bits + 7) / 8))
	g.Expect(expectDecodes(g, code, samples)).To(Equal(bits))
	if bits%8 != 0 {
		padding := byte(0xff) >> (bits % 8)
		g.Expect(code[len(code)-1] & padding).To(BeZero())
		code[len(code)-1] |= padding
	}
	g.Expect(expectDecodes(g, append(code, 0xff, 0xff), samples)).To(Equal(bits))
}

// codeOf packs a string of binary digits and spaces.
func codeOf(digits string) (code []byte, bits int) {
	digits = strings.ReplaceAll(digits, " ", "")
	code = make([]byte, (len(digits)+7)/8)
	for i, digit := range []byte(digits) {
		code[i/8] |= (digit - '0') << (7 - i%8)
	}
	return code, len(digits)
}

const zeroSample = " 0000000000000000 "

func TestEachOptionHasTheStandardsLayout(t *testing.T) {
	for name, c := range map[string]struct {
		samples []uint16
		digits  string
	}{
		"nothing":              {nil, ""},
		"one sample":           {[]uint16{5}, "00000 0000000000000101 1"},
		"four zero blocks":     {make([]uint16, 64), "00000" + zeroSample + "0001"},
		"remainder of segment": {make([]uint16, 1024+80), "00000" + zeroSample + "00001 00000 00001"},
		"five zero blocks, second extension": {append(make([]uint16, 80), 1),
			"00000" + zeroSample + "000001 00001 01 1111111"},
		"fundamental sequence": {generate(16, func(i int) uint16 { return uint16(15 - i) }),
			"0001 0000000000001111" + strings.Repeat("01", 15)},
		"split samples, the smallest of three that tie": {generate(16, func(i int) uint16 { return uint16(255 - 3*i) }),
			"0010 0000000011111111" + strings.Repeat("001", 15) + strings.Repeat("1", 15)},
		"no compression": {slices.Repeat([]uint16{0, 65535}, 8), "1111" + zeroSample + strings.Repeat("1", 15*16)},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			want, length := codeOf(c.digits)
			code, bits := rice.Encode([]byte{}, c.samples)
			g.Expect(code).To(Equal(want))
			g.Expect(bits).To(Equal(length))
			g.Expect(expectDecodes(g, want, c.samples)).To(Equal(length))
		})
	}
}

func TestSamplesOfAnyLengthComeBack(t *testing.T) {
	for seed := range uint64(600) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := seeded(seed)
			expectRoundTrip(NewWithT(t), patchwork(random, random.IntN(40<<(seed%8))))
		})
	}
}

func TestEncodeAppendsAndTouchesNothingElse(t *testing.T) {
	g := NewWithT(t)
	samples := spectrum(seeded(1), 832, longExposure)
	code, length := rice.Encode(nil, samples)
	buffer := bytes.Repeat([]byte{0xa5}, 2000)
	want := slices.Clone(buffer)
	copy(want[3:], code)

	out, bits := rice.Encode(buffer[:3], samples)
	g.Expect(bits).To(Equal(length))
	g.Expect(out).To(HaveLen(3 + len(code)))
	g.Expect(buffer).To(Equal(want))
}

func TestEveryTruncationIsShort(t *testing.T) {
	g := NewWithT(t)
	for name, samples := range tables(seeded(2), 832) {
		code, _ := rice.Encode(nil, samples)
		for length := range code {
			_, err := rice.Decode(samples, code[:length])
			g.Expect(err).To(MatchError(rice.ErrShort), "%s, %d bytes", name, length)
		}
	}
}

func TestInvalidCodesAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		samples        int
		digits, reason string
	}{
		"run past the samples": {16, "00000" + zeroSample + "01", "run of zero blocks"},
		"run past the segment": {2048, "00000" + zeroSample + strings.Repeat("0", 65) + "1", "run of zero blocks"},
		"large residual":       {16, "1110" + zeroSample + "000000001", "more than 16 bits"},
		"large residual later": {32, "00000" + zeroSample + "1 1100" + strings.Repeat("0", 32) + strings.Repeat("1", 192),
			"sample 16 of 32, at bit 22"},
		"residual for a reference": {16, "00001" + zeroSample + "01 1111111", "reference sample"},
	} {
		t.Run(name, func(t *testing.T) {
			code, _ := codeOf(c.digits)
			_, err := rice.Decode(make([]uint16, c.samples), code)
			NewWithT(t).Expect(err).To(And(MatchError(rice.ErrCorrupt), MatchError(ContainSubstring(c.reason))))
		})
	}
}

func TestPublishedVectors(t *testing.T) {
	for _, c := range []struct {
		code, samples string
		order         binary.ByteOrder
	}{
		{"test_p256n16.rz", "test_p256n16.dat", binary.LittleEndian},
		{"typical4096.j16.r128.rz", "typical4096.be16", binary.BigEndian},
	} {
		t.Run(c.code, func(t *testing.T) {
			g := NewWithT(t)
			code := testkit.Read(t, testkit.Outside(t, "rice/"+c.code))
			samples := samplesOf(testkit.Read(t, testkit.Outside(t, "rice/"+c.samples)), c.order)
			_, bits := rice.Encode(nil, samples)
			g.Expect(expectDecodes(g, code, samples)).To(Equal(bits))
			expectRoundTrip(g, samples)
		})
	}
}

// FuzzCoding takes its input both as samples and as a code.
func FuzzCoding(f *testing.F) {
	for _, samples := range tables(seeded(3), 100) {
		code, _ := rice.Encode(nil, samples)
		f.Add(code, uint16(len(samples)))
		f.Add(bigEndian(samples), uint16(4096))
	}
	f.Fuzz(func(t *testing.T, data []byte, length uint16) {
		g := NewWithT(t)
		expectRoundTrip(g, samplesOf(data, binary.BigEndian))

		samples := make([]uint16, length%5000)
		bits, err := rice.Decode(samples, data)
		if err != nil {
			g.Expect(err).To(Or(MatchError(rice.ErrShort), MatchError(rice.ErrCorrupt)))
			return
		}
		g.Expect(bits).To(BeNumerically("<=", 8*len(data)))
		g.Expect(expectDecodes(g, data[:(bits+7)/8], samples)).To(Equal(bits))
		expectRoundTrip(g, samples)
	})
}

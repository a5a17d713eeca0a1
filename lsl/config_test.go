package lsl_test

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
	"example.com/egse/internal/text/textfile"
	"example.com/egse/lsl"
)

func Example() {
	config := lsl.DefaultConfig()
	config.AssoMultWinSize = 11
	packet, _ := lsl.DefaultProfile().Encode(lsl.Command{Action: lsl.Configure, Block: 2, Config: config})
	fmt.Printf("%x\n", packet)
	// Output: 4302000000000000e75bffffe6e0e10003000019
}

func read(name, text string) (lsl.Config, error) {
	return lsl.ReadConfig(name, strings.NewReader(text))
}

func TestConfigurationVectors(t *testing.T) {
	g := NewWithT(t)
	for _, name := range []string{"cfg-nominal", "cfg-scrambled"} {
		config, err := textfile.Load(testkit.Vector(name+".toml"), lsl.ReadConfig)
		g.Expect(err).NotTo(HaveOccurred())
		var unpacked lsl.Config
		for i, line := range strings.Fields(string(testkit.Read(t, testkit.Vector(name+".hex")))) {
			packet, _ := hex.DecodeString(line)
			g.Expect(lsl.DefaultProfile().Encode(lsl.Command{Action: lsl.Configure, Block: lsl.BlockID(i + 1), Config: config})).To(Equal(packet))
			g.Expect(unpacked.Unpack(packet)).To(Succeed())
		}
		g.Expect(unpacked).To(Equal(config))
	}
}

func TestNoTwoParametersShareABitOrANumber(t *testing.T) {
	owner := map[string]string{}
	for _, p := range lsl.Parameters() {
		keys := []string{p.Name + p.Number, p.Number + "#"}[:1+min(len(p.Number), 1)]
		for bit := range p.Bits {
			keys = append(keys, fmt.Sprint(p.Packet, p.At.Byte*8+p.At.Bit+bit))
		}
		for _, key := range keys {
			if other, taken := owner[key]; taken {
				t.Errorf("%s and %s share %s", other, p.Name, key)
			}
			owner[key] = p.Name
		}
	}
}

func TestRandomConfigurationsSurviveFilesAndPackets(t *testing.T) {
	g, random, profile := NewWithT(t), rand.New(rand.NewPCG(1, 2)), lsl.DefaultProfile()
	for range 100 {
		var config lsl.Config
		for _, p := range lsl.Parameters() {
			p.Set(&config, p.Min+random.Uint32N(p.Max-p.Min+1))
		}
		g.Expect(read("c.toml", config.TOML())).To(Equal(config))
		var h lsl.Housekeeping
		for _, id := range lsl.ConfigBlocks() {
			h.Read(profile.EncodeBlock(id, &lsl.Housekeeping{Config: config}))
		}
		g.Expect(h.Config).To(Equal(config))
	}
}

func TestSpellingsGiveOneConfiguration(t *testing.T) {
	want := lsl.DefaultConfig()
	want.DelayPsd, want.AcMode, want.RstCountAfee[3], want.HslXferLength = 17, lsl.AcInverted, true, 0x1D13
	for name, text := range map[string]string{
		"names.toml":   "DelayPsd = 17\nAcMode = 2\nRstCountAfee_3 = true\nHslXferLength = 0x1D13",
		"aliases.toml": "[group]\ndlypsd = 17\nE7754 = 'acinverted'\nRSTCNTAFEE3 = 1\ne7783 = '$1D13'",
		"sheet.csv":    "My settings\n\nParameter;Value\nE7843;17,0\n;\nAcMode;AcInverted;a remark\n7727;TRUE\n\"HslXferLength\";$1D13\n",
		"swapped.csv":  "Value,Name\n17,DelayPsd\n2,AcMode\n1,E7727\n7443,HslXferLength",
		"-":            "DelayPsd\t17\r\nAcMode\t2\r\nE7727\t1\r\nE7783\t7443",
	} {
		NewWithT(t).Expect(read(name, text)).To(Equal(want), name)
	}
}

func TestBadConfigurationsNameTheLineAndCause(t *testing.T) {
	for text, message := range map[string]string{
		"\nAssoMultWinSize = 31":        "c:2: AssoMultWinSize (E7753) is 31; it must be 3 to 30",
		"AssoMultWinSise = 4":           `c:1: unknown parameter "AssoMultWinSise"; did you mean AssoMultWinSize?`,
		"AssoMultWinSise,4\nDelayPsd,1": `c:1: unknown parameter "AssoMultWinSise"`,
		"DelayPsd = 1\nE7843 = 2":       "c:2: DelayPsd (E7843) is 2 here but 1 on line 1",
		"<b>AcMode</b>;,2\nDelayPsd,1":  "c:1: unknown parameter",
		"AcMode;2\nDelayPsd,1\nE7753,4": "c:1: ",
		"AcMod,AcOf\nDelayPsd,1":        "c:1: unknown parameter",
		"DelayAfeeTT_1.0,3":             "c:1: unknown parameter",
		"DelayPsd = -1":                 "c:1: DelayPsd (E7843) is -1",
		"DelayPsd = 4294967297":         "c:1: DelayPsd (E7843) is 4294967297",
		"DelayPsd = 1.5":                "c:1: DelayPsd (E7843): \"1.5\" is not a whole number",
		"DelayPsd = true":               "c:1: DelayPsd",
		"AcMode = 'sideways'":           "it must be AcOff, AcOn",
		"DelayAfeeTT = [1, 2]":          "c:1: DelayAfeeTT is a list of 2",
		"DelayPsd = ":                   "c:1: ",
		"version = 2":                   "c:1: version is 2",
		"DelayPsd,1\nAcMode":            `c:2: "AcMode" has no value`,
		"HslXferLength,4,096":           "c:1: HslXferLength has more than one value",
		"Dear all,\nthe unit is ready.": "c:1: ",
	} {
		NewWithT(t).Expect(read("c", text)).Error().To(MatchError(ContainSubstring(message)), text)
	}
}

func TestDerivedTimes(t *testing.T) {
	g, config := NewWithT(t), lsl.DefaultConfig()
	for setting, listed := range map[uint8]float64{0: 6.4, 1: 25.6, 2: 102, 3: 205, 9: 13100, 13: 210000, 14: 839000} {
		config.ToutScaleDropNrj = setting
		drop, _ := config.Tdrop()
		g.Expect(drop.Duration().Seconds() * 1e6).To(BeNumerically("~", listed, listed/200))
	}
	config.HslXferLength = lsl.MaxTransfer + 1
	g.Expect(config.Validate()).To(Succeed())
	g.Expect(config.Operable()).To(MatchError(ContainSubstring("39062")))
}

func FuzzReadConfig(f *testing.F) {
	f.Add("DelayAfeeTT = 3\nAcMode = 'AcOn'\nx = {E7843 = 1}")
	f.Add("name;value\nE7753;11\n")
	f.Fuzz(func(t *testing.T, text string) {
		if config, err := read("c", text); err == nil && config.Validate() != nil {
			t.Fatal("an invalid configuration was accepted")
		}
	})
}

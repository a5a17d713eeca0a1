package align

import (
	"math"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	"example.com/egse/procedures"
	"example.com/egse/stimulus"
)

func TestAPathThatWasNotFoundIsNamed(t *testing.T) {
	g := NewWithT(t)
	a := &procedures.Alignment{Config: lsl.DefaultConfig(), Missing: []string{"afee 3"}}
	a.Config.DelayPsd, a.Skew[stimulus.Afee(3)], a.Skew[stimulus.ACS] = 9, math.NaN(), -2

	text := ConfigText(a)
	g.Expect(text).To(ContainSubstring("# NOT ALIGNED: afee 3\n"))
	g.Expect(lsl.ReadConfig("aligned.toml", strings.NewReader(text))).To(Equal(a.Config))

	var table strings.Builder
	Print(&table, a)
	g.Expect(table.String()).To(And(MatchRegexp(`(?m)^ +3 +not found `), ContainSubstring("ACS: skew -100,")))
}

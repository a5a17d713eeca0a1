package capture

import (
	"bytes"
	"io"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func TestACutCaptureFailsButKeepsItsWholePackets(t *testing.T) {
	g := NewWithT(t)
	raw := testkit.Read(t, testkit.Vector("hsl-512.bin"))
	var lastRemark string
	d := Decoder{Profile: lsl.DefaultProfile(), Words: 512, Remark: func(_ int, text string) { lastRemark = text }}
	var whole, cut bytes.Buffer
	g.Expect(d.Decode("whole", bytes.NewReader(raw), &whole)).To(Equal(Result{}))
	g.Expect(d.Decode("cut", bytes.NewReader(append(raw, 0, 0)), &cut)).To(Equal(Result{Failed: true}))
	g.Expect(lastRemark).To(HavePrefix("word 1: the file ends inside the packet"))
	g.Expect(cut.String()).To(And(Not(BeEmpty()), Equal(whole.String())))
	g.Expect(d.Decode("empty", bytes.NewReader(nil), io.Discard)).To(Equal(Result{Empty: true}))
}

package eventjson_test

import (
	"slices"
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/cmd/internal/eventjson"
	"example.com/egse/hsl"
	"example.com/egse/internal/testkit"
	"example.com/egse/lsl"
)

func TestTheVectorsPacketsGiveItsEvents(t *testing.T) {
	const packetBytes = 2 * 512
	g := NewWithT(t)
	var text []byte
	for frame, raw := range slices.Collect(slices.Chunk(testkit.Read(t, testkit.Vector("hsl-512.bin")), packetBytes)) {
		packet, err := hsl.NewDecoder(lsl.DefaultProfile()).Decode(raw)
		g.Expect(err).NotTo(HaveOccurred())
		text = eventjson.Append(text, frame, packet, false)
	}
	g.Expect(string(text)).To(Equal(string(testkit.Read(t, testkit.Vector("hsl-512.jsonl")))))
}

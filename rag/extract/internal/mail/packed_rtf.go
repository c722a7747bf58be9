package mail

import "github.com/satchel/satchel/rag/extract/internal/compound"

// rtfDictionary is what [MS-OXRTFCP] puts in the window before unpacking starts.
const rtfDictionary = `{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern ` +
	`\fscript \fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0` + "\r\n" +
	`\par \pard\plain\f0\fs20\b\i\u\tab\tx`

// unpackRTF expands the compressed body of an Outlook message. Each bit of a
// control byte announces a literal or a reference into the last 4 KiB.
func unpackRTF(packed compound.Bytes) []byte {
	const windowSize = 4096
	data := packed.From(16)
	if string(packed.Slice(8, 4)) == "MELA" { // stored as it is
		return data
	}
	out := []byte(rtfDictionary)
	for len(data) > 0 {
		control := data[0]
		data = data[1:]
		for bit := 0; bit < 8 && len(data) > 0; bit++ {
			if control>>bit&1 == 0 {
				out, data = append(out, data[0]), data[1:]
				continue
			}
			offset, length := data.U8(0)<<4|data.U8(1)>>4, data.U8(1)&0xF+2
			data = data.From(2)
			distance := (len(out) - offset + windowSize) % windowSize
			if distance == 0 || distance > len(out) { // the end mark, or damage
				return out[len(rtfDictionary):]
			}
			for range length {
				out = append(out, out[len(out)-distance])
			}
		}
	}
	return out[len(rtfDictionary):]
}

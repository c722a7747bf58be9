package teams

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/satchel/satchel/bot"
)

const (
	typeDownloadInfo = "application/vnd.microsoft.teams.file.download.info"
	typeFileConsent  = "application/vnd.microsoft.teams.card.file.consent"
	typeFileInfo     = "application/vnd.microsoft.teams.card.file.info"
	typeOAuthCard    = "application/vnd.microsoft.card.oauth"
	typeAdaptiveCard = "application/vnd.microsoft.card.adaptive"
)

type incomingAttachment struct {
	ContentType, ContentURL, Name string
	Content                       json.RawMessage
}

// files picks the files out of a message's attachments, which also hold its HTML twin, cards,
// emoji and GIFs.
func (act *activity) files(eventKey string) []bot.File {
	var files []bot.File
	for i, attachment := range act.Attachments {
		switch {
		case attachment.ContentType == typeDownloadInfo:
			var content struct{ DownloadURL string }
			_ = json.Unmarshal(attachment.Content, &content) // without a link, Open fails and the user is told
			files = append(files, bot.File{ID: fileID(eventKey, i), Name: baseName(attachment.Name), Source: content.DownloadURL})
		case strings.HasPrefix(attachment.ContentType, "image/") && strings.Contains(attachment.ContentURL, "/v3/attachments/"):
			id := fileID(eventKey, i)
			files = append(files, bot.File{ID: id, Name: act.pastedName(id), Source: attachment.ContentURL, Pasted: true})
		}
	}
	return files
}

// fileID is not OneDrive's uniqueId, which stays the same when a changed file is sent again.
func fileID(eventKey string, index int) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s/%d", eventKey, index))
	return hex.EncodeToString(sum[:16])
}

// pastedName differs from image to image, so that none replaces another. Teams does not say what
// format the image has; Open corrects the extension.
func (act *activity) pastedName(id string) string {
	if sent, err := time.Parse(time.RFC3339, act.Timestamp); err == nil {
		return "image-" + sent.UTC().Format(time.DateOnly) + "-" + id[:6] + ".png"
	}
	return "image-" + id[:6] + ".png"
}

// baseName makes a name safe to create in a folder and to show on one line.
func baseName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	return cmp.Or(strings.TrimRight(strings.TrimSpace(name), ". "), "file")
}

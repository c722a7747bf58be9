package teams

import (
	"fmt"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/satchel/satchel/bot"
)

const sniffLength = 1024

var (
	webPage = regexp.MustCompile(`(?is)^\x{feff}?(\s|<\?xml.*?\?>|<!--.*?-->)*<(!doctype\s+html|html|head|body)[\s>]`)
	// How a service's error, or a fragment of a page, begins.
	markup = regexp.MustCompile(`^\x{feff}?\s*(<[a-zA-Z?!]|\{\s*")`)

	webPageExtensions = []string{".html", ".htm", ".xhtml"}
	binaryExtensions  = []string{
		".pdf", ".docx", ".xlsx", ".xlsm", ".pptx", ".odt", ".ods", ".odp", ".epub", ".zip",
		".png", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff",
	}
	imageExtensions = map[string]string{
		"image/png": ".png", "image/jpeg": ".jpg", "image/gif": ".gif", "image/webp": ".webp", "image/bmp": ".bmp",
	}
)

// checkContent refuses a sign-in or error page that came in place of the file, and returns the
// file's name. A file that is merely damaged passes: it is still what the user sent.
func checkContent(file bot.File, head []byte, header http.Header) (name string, err error) {
	extension := strings.ToLower(path.Ext(file.Name))
	// SharePoint marks what it serves as a file, and old .xls exports really are HTML.
	servedAsFile := strings.HasPrefix(strings.ToLower(header.Get("Content-Disposition")), "attachment")

	substituted := webPage.Match(head) && !servedAsFile && !slices.Contains(webPageExtensions, extension)
	if substituted || (markup.Match(head) && slices.Contains(binaryExtensions, extension)) {
		return "", fmt.Errorf("%w: a web page or an error came in its place", bot.ErrWrongContent)
	}
	if actual := imageExtensions[http.DetectContentType(head)]; file.Pasted && actual != "" {
		return strings.TrimSuffix(file.Name, extension) + actual, nil
	}
	return file.Name, nil
}

package teams

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/satchel/satchel/bot"
)

var (
	webAddress  = regexp.MustCompile(`(?i)https://[^\s\x{a0}<>"]+`)
	storageLink = regexp.MustCompile(`(?i)^https://([a-z0-9-]+\.sharepoint\.(com|us|cn)|onedrive\.live\.com|1drv\.ms)/.`)
)

// links finds a message's links to OneDrive and SharePoint. Teams shows many as a mere name, and
// then only the message's HTML twin has the address.
func (act *activity) links(text string) []bot.Link {
	var links []bot.Link
	add := func(link bot.Link) {
		if storageLink.MatchString(link.URL) && !slices.ContainsFunc(links, func(l bot.Link) bool { return l.URL == link.URL }) {
			links = append(links, link)
		}
	}
	for _, attachment := range act.Attachments {
		var twin string
		if attachment.ContentType == "text/html" && bytes.Contains(attachment.Content, []byte("href")) && json.Unmarshal(attachment.Content, &twin) == nil {
			for _, link := range anchors(twin) {
				add(link)
			}
		}
	}
	if strings.Contains(text, "://") {
		for _, address := range webAddress.FindAllString(text, -1) {
			address = withoutPunctuation(address)
			link := bot.Link{URL: strings.ReplaceAll(address, "&amp;", "&"), Text: address}
			// The text's own spelling is the one by which a handler can take the link out of it.
			if twin := slices.Index(links, bot.Link{URL: link.URL, Text: link.URL}); twin >= 0 {
				links[twin] = link
			}
			add(link)
		}
	}
	return links
}

func anchors(document string) (links []bot.Link) {
	root, err := html.Parse(strings.NewReader(document))
	if err != nil {
		return nil // nested too deeply to be anything that a client wrote
	}
	for node := range root.Descendants() {
		href := slices.IndexFunc(node.Attr, func(a html.Attribute) bool { return a.Key == "href" })
		if node.Data != "a" || href < 0 {
			continue
		}
		link := bot.Link{URL: node.Attr[href].Val}
		for inner := range node.Descendants() {
			if inner.Type == html.TextNode {
				link.Text += inner.Data
			}
		}
		links = append(links, link)
	}
	return links
}

// withoutPunctuation gives the sentence back what is its own, but leaves "Report%20(1)" whole.
func withoutPunctuation(address string) string {
	for {
		address = strings.TrimRight(address, ".,;:!?'")
		if !strings.HasSuffix(address, ")") || strings.Count(address, ")") <= strings.Count(address, "(") {
			return address
		}
		address = strings.TrimSuffix(address, ")")
	}
}

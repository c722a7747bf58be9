package markup

import (
	"bytes"
	"slices"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"
	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// inlineElements are those that people write within a line of Markdown for their effect.
var inlineElements = []atom.Atom{
	atom.A, atom.Abbr, atom.B, atom.Big, atom.Br, atom.Cite, atom.Code, atom.Del, atom.Em, atom.Font, atom.I, atom.Img,
	atom.Ins, atom.Kbd, atom.Mark, atom.Q, atom.Rp, atom.Rt, atom.Ruby, atom.S, atom.Samp, atom.Small, atom.Span,
	atom.Strike, atom.Strong, atom.Sub, atom.Sup, atom.Tt, atom.U, atom.Ul, atom.Ol, atom.Var, atom.Wbr,
}

// inlineHTML keeps as text the angle brackets that are not markup: List<String>,
// a <placeholder>, or a mention of <script>, which would swallow the rest of the file.
type inlineHTML struct{}

func (inlineHTML) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	r.Register(ast.KindRawHTML, func(w util.BufWriter, source []byte, n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		tag := n.(*ast.RawHTML).Segments.Value(source)
		if !isMarkup(tag) {
			tag = util.EscapeHTML(tag)
		}
		_, err := w.Write(tag)
		return ast.WalkSkipChildren, err
	})
}

func isMarkup(tag []byte) bool {
	tokens := html.NewTokenizer(bytes.NewReader(tag))
	tokens.Next()
	token := tokens.Token()
	return token.Type == html.CommentToken || isBlock(token.DataAtom) || slices.Contains(inlineElements, token.DataAtom)
}

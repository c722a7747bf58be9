package bot

import (
	"errors"
	"strings"
	"unicode"
)

// Command describes a command, for a help text or an app manifest.
type Command struct {
	// Name is in lower case and has no slash.
	Name string
	// Args is the placeholder given to [WithArgs], if any.
	Args string
	Help string
}

type command struct {
	Command
	words []string
	route *route
}

// WithArgs lets a command be followed by more text, which is then in [Turn.Args]. The placeholder,
// such as "NAME", stands for that text in help.
func WithArgs(placeholder string) RouteOption {
	return func(r *route) {
		r.args = placeholder
	}
}

// OnCommand handles the messages that consist of name, in any letter case, with or without a leading
// slash. The name may have several words. Unless [WithArgs] is given nothing may follow it, so
// "help me find the contract" is an ordinary message. Of several matches the longest name wins.
func (b *Bot) OnCommand(name, help string, h Handler, options ...RouteOption) {
	words := strings.Fields(strings.ToLower(strings.TrimPrefix(name, "/")))
	if len(words) == 0 {
		b.routes.mistakes = append(b.routes.mistakes, errors.New("bot: a command needs a name"))
		return
	}
	name = strings.Join(words, " ")
	r := b.routes.add(commandRoutePrefix+name, h, options)
	b.routes.commands = append(b.routes.commands, command{Command{name, r.args, help}, words, r})
}

// Commands lists the commands in the order of their registration. Those without help, such as
// aliases, are left out.
func (b *Bot) Commands() []Command {
	var listed []Command
	for _, c := range b.routes.commands {
		if c.Help != "" {
			listed = append(listed, c.Command)
		}
	}
	return listed
}

func (rs *routes) matchCommand(text string) (r *route, args string) {
	text = strings.TrimPrefix(strings.TrimSpace(text), "/")
	longest := 0
	for _, c := range rs.commands {
		rest, ok := cutWords(text, c.words)
		if ok && (rest == "" || c.Args != "") && len(c.words) > longest {
			r, args, longest = c.route, rest, len(c.words)
		}
	}
	return r, args
}

// cutWords returns what follows words in text, if text begins with them.
func cutWords(text string, words []string) (rest string, ok bool) {
	for _, word := range words {
		end := strings.IndexFunc(text, unicode.IsSpace)
		if end < 0 {
			end = len(text)
		}
		if !strings.EqualFold(text[:end], word) {
			return "", false
		}
		text = strings.TrimSpace(text[end:])
	}
	return text, true
}

package assistant

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/bot/card"
	"github.com/satchel/satchel/filestore"
)

// maxChoices is how many matches a card offers.
const maxChoices = 8

// fileHandler acts on one file that the turn's sender can see.
type fileHandler func(context.Context, *bot.Turn, filestore.File) error

// fileButton is the data of a button that concerns a file.
type fileButton struct {
	File string `json:"file"`
}

var looksLikeFileName = regexp.MustCompile(`^\S+\.[[:alnum:]]{2,4}$`)

// byName makes a command of h. Several matches give a choice of buttons with the verb and title.
func (a *assistant) byName(verb, title string, h fileHandler) bot.Handler {
	return func(ctx context.Context, turn *bot.Turn) error {
		name := strings.Trim(turn.Args, " \"'`“”‘’")
		matches, err := a.match(ctx, a.scope(turn), name)
		switch {
		case err != nil:
			return err
		case len(matches) == 1:
			return h(ctx, turn, matches[0])
		case len(matches) > 1:
			_, err := turn.Send(ctx, bot.Message{Cards: []card.Card{choiceCard(matches, verb, title)}})
			return err
		case name == "":
			return turn.Reply(ctx, a.withAdvice(ctx, turn, noFiles))
		case looksLikeFileName.MatchString(name):
			return turn.Reply(ctx, a.withAdvice(ctx, turn, "I have no file named "+bold(name)+". Write **files** to see what I have."))
		}
		return turn.Pass(ctx) // Such as "delete policy for backups?"
	}
}

// match returns the files with that name or, failing that, those whose names contain it.
// Of the same name, the conversation's own file hides the library's.
func (a *assistant) match(ctx context.Context, scope filestore.Scope, name string) ([]filestore.File, error) {
	find := func(filter filestore.Filter) ([]filestore.File, error) {
		return a.Store.List(ctx, scope, filestore.Listing{Filter: filter, Descending: true, Limit: 200})
	}
	files, err := find(filestore.Filter{NameContains: name})
	if len(files) > 1 && name != "" {
		var exact []filestore.File
		exact, err = find(filestore.Filter{Name: name})
		files = narrow(files, func(f filestore.File) bool { return strings.EqualFold(f.Name, name) })
		if len(exact) > 0 {
			files = narrow(exact, func(f filestore.File) bool { return f.Space == scope.Space })
		}
	}
	// "travel policy" also finds travel-policy.pdf.
	for _, joint := range []string{"-", "_"} {
		if len(files) == 0 && err == nil && strings.Contains(name, " ") {
			files, err = find(filestore.Filter{NameContains: strings.ReplaceAll(name, " ", joint)})
		}
	}
	return files, err
}

// narrow returns the preferred files, or all if none is.
func narrow(files []filestore.File, preferred func(filestore.File) bool) []filestore.File {
	if !slices.ContainsFunc(files, preferred) {
		return files
	}
	return slices.DeleteFunc(files, func(f filestore.File) bool { return !preferred(f) })
}

func choiceCard(files []filestore.File, verb, title string) card.Card {
	choice := card.New(card.Heading("Which file do you mean?"))
	for _, file := range files[:min(len(files), maxChoices)] {
		choice.Body = append(choice.Body, fileRow(file, card.Button{Title: title, Verb: verb, Data: fileButton{file.ID}}))
	}
	if len(files) > maxChoices {
		choice.Body = append(choice.Body, card.Text{Text: "More files match. Write more of the name to narrow them down.", Subtle: true})
	}
	return choice
}

// byButton makes a card action of h.
func (a *assistant) byButton(h fileHandler) func(context.Context, *bot.Turn, fileButton) (bot.Message, error) {
	return func(ctx context.Context, turn *bot.Turn, button fileButton) (bot.Message, error) {
		file, err := a.Store.Get(ctx, a.scope(turn), button.File)
		if errors.Is(err, filestore.ErrNotFound) {
			return bot.Message{Text: "That file is no longer here."}, nil
		} else if err != nil {
			return bot.Message{}, err
		}
		return bot.Message{}, h(ctx, turn, file)
	}
}

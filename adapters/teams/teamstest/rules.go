package teamstest

import (
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf16"

	"github.com/satchel/satchel/bot"
)

const (
	typeAdaptiveCard = "application/vnd.microsoft.card.adaptive"
	typeFileConsent  = "application/vnd.microsoft.teams.card.file.consent"
	typeFileInfo     = "application/vnd.microsoft.teams.card.file.info"
	typeOAuthCard    = "application/vnd.microsoft.card.oauth"
	typeMessage      = "https://schema.org/Message"
)

// botActivity is an activity from the bot. It shares no code with the adapter that wrote it, so
// that a mistake there shows here.
type botActivity struct {
	Type, Text string
	Recipient  struct {
		ID         string
		IsTargeted bool
	}
	Attachments      []attachment
	Entities         []entity
	SuggestedActions struct{ Actions []struct{ Value string } }
	ChannelData      struct{ FeedbackLoop struct{ Type string } }

	raw json.RawMessage
}

type attachment struct {
	ContentType, Name, ContentURL string
	Content                       json.RawMessage
}

// content has the fields of all the attachments that a bot sends.
type content struct {
	Type, Version                   string
	Description, UniqueID, FileType string
	SizeInBytes                     int64
	AcceptContext, DeclineContext   json.RawMessage

	Text, ConnectionName  string
	TokenExchangeResource struct{ ID string }
	Buttons               []struct{ Type, Value string }
}

func (a attachment) content() (c content) {
	_ = json.Unmarshal(a.Content, &c) // what is unreadable is missing
	return c
}

type entity struct {
	Type           string
	AdditionalType []string
	Citation       []claim

	StreamID, StreamType string
	StreamSequence       int
}

type claim struct {
	Position   int
	Appearance struct{ Name, Abstract, URL, Text string }
}

func (act *botActivity) entities(kind string) (found []entity) {
	for _, e := range act.Entities {
		if e.Type == kind {
			found = append(found, e)
		}
	}
	return found
}

func (act *botActivity) streamInfo() *entity {
	if found := act.entities("streaminfo"); len(found) > 0 {
		return &found[0]
	}
	return nil
}

func (act *botActivity) claims() (all []claim) {
	for _, e := range act.entities(typeMessage) {
		all = append(all, e.Citation...)
	}
	return all
}

func (act *botActivity) check(scope bot.Scope) error {
	switch {
	case act.Type != "message" && act.Type != "typing":
		return fmt.Errorf("a bot cannot send an activity of type %q", act.Type)
	case act.Type == "message" && act.Text == "" && len(act.Attachments) == 0:
		return errors.New("a message has neither text nor attachments")
	case len(act.SuggestedActions.Actions) > 0 && len(act.Attachments) > 0:
		return errors.New("suggested actions cannot stand beside attachments")
	case len(act.entities(typeMessage)) > 1:
		return errors.New("the AI label and the citations must share one entity")
	case len(act.claims()) > 20:
		return fmt.Errorf("a message has %d citations, and 20 are allowed", len(act.claims()))
	}
	for _, c := range act.claims() {
		name, abstract := utf16Length(c.Appearance.Name), utf16Length(c.Appearance.Abstract)
		if c.Position < 1 || name == 0 || name > 80 || abstract > 160 {
			return fmt.Errorf("citation %d has a name of %d characters (1 to 80) and an abstract of %d (up to 160)", c.Position, name, abstract)
		}
	}
	for _, a := range act.Attachments {
		if err := a.check(scope); err != nil {
			return err
		}
		if a.ContentType == typeOAuthCard && act.Recipient.ID == "" {
			return errors.New("an OAuth card needs a recipient")
		}
	}
	return nil
}

func (a attachment) check(scope bot.Scope) error {
	switch c := a.content(); {
	case a.ContentType == typeAdaptiveCard && (c.Type != "AdaptiveCard" || c.Version == ""):
		return errors.New(`a card needs the type "AdaptiveCard" and a version`)
	case a.ContentType == typeFileConsent && scope != bot.ScopePersonal:
		return errors.New("a consent card works in a personal chat only")
	case a.ContentType == typeFileConsent && a.Name == "":
		return errors.New("a consent card needs the file's name")
	case a.ContentType == typeFileInfo && (a.Name == "" || a.ContentURL == "" || c.UniqueID == ""):
		return errors.New("a file card needs a name, a contentUrl and a uniqueId")
	case a.ContentType == typeOAuthCard && (c.ConnectionName == "" || len(c.Buttons) != 1 || c.Buttons[0].Type != "signin"):
		return errors.New("an OAuth card needs a connectionName and one signin button")
	case a.ContentType == typeOAuthCard && scope == bot.ScopeChannel && c.TokenExchangeResource.ID != "":
		return errors.New("a silent sign-in does not work in a channel")
	}
	return nil
}

func utf16Length(text string) int { return len(utf16.Encode([]rune(text))) }

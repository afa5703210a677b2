"""Blanks, letters, and the TeX commands for letters. They decide where a word ends, and its case.

The commands are the ones that biber decodes before it splits a name.
"""

from bibcomb.combinators import Rule, char_in, chars_in, regex, seq

# White space as Unicode has it. Python's own idea takes in four control characters too.
UNICODE_BLANKS = "\t\n\v\f\r \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)

_SMALL_LETTERS = """
    aa ae dh dj hv i ij j l ng o oe ohorn ss th uhorn textbardotlessj textbarglotstop textbari
    textbarl textbaro textbarrevglotstop textbaru textbeltl textbhook textbullseye textchook
    textcloseepsilon textcloseomega textcloserevepsilon textcrb textcrd textcrh textcrlambda
    textctc textctesh textctj textctyogh textctz textdctzlig textdhook textdtail textdyoghlig
    textdzlig texteopen textepsilon textesh texteturned textezh textfishhookr textflorin
    textgamma textgammalatinsmall texthbar texthtb texthtbardotlessj texthtc texthtd texthtg
    texthth texththeng texthtk texthtp texthtq texthtscg texthtt texthvlig textinvglotstop
    textinvscr textiota textiotalatin textkhook textkra textlhti textlonglegr textlooptoprevesh
    textltailm textltailn textltilde textlyoghlig textnhookleft textoopen textopeno
    textpalhookbelow textphi textphook textraisevibyi textramshorns textreve textrevepsilon
    textrevglotstop textrhookrevepsilon textrhookschwa textrtaild textrtaill textrtailn
    textrtailr textrtails textrtailt textrtailz textscb textscg textsch textschwa textsci
    textscl textscn textscoelig textscr textscripta textscriptg textscriptv textscy textstretchc
    texttbar texttctclig texttesh textteshlig textthook textthorn textthornvari textthornvarii
    textthornvariii textthornvariv texttretroflexhook texttslig texttstroke textturna textturnh
    textturnk textturnlonglegr textturnm textturnmrleg textturnr textturnrrtail textturnscripta
    textturnt textturnv textturnw textturny textupsilon textvhook textyhook textyogh
"""
_OTHER_LETTERS = """
    AA AE ain ayn DH DJ ESH hamza IJ L NG O OE OHORN TH Thorn UHORN textBhook textChook
    textDafrican textDhook textEopen textEreversed textEsh textEzh textFhook textGammaafrican
    textglotstop textHbar textIotaafrican textKhook textlengthmark textNhookleft textOopen
    textPhook textprimstress textTbar textThook textTretroflexhook textTstroke textVhook
    textYhook
"""
_PUNCTUATION = """
    dag ddag guilsinglleft guilsinglright langle quotedblbase quotesinglbase rangle textbullet
    textemdash textendash textinterrobang textoverline textpertenthousand textperthousand
    textquotedblleft textquotedblright textquoteleft textquoteright textreferencemark
"""
_ACCENTS = """
    b B c crtilde d dottedtilde doubletilde G h H k M overbridge r sliding spreadlips subcorner
    subdoublebar subdoublevert sublptr subrptr t u U v whistle textadvancing textcommaabove
    textcommaabover textcommabelow textdotbreve textdoublebreve textdoublemacron
    textdoublemacronbelow textdoubletilde textdoublevbaraccent textinvsubbridge textlangleabove
    textlefthalfring textlowering textlstrikethru textlstrokethru textovercross textoverw
    textpalhookbelow textraising textretracting textrevcommaabove textrightarrowhead
    textrighthalfring textrighthorn textrightuparrowhead textseagull textsstrikethru
    textsubacute textsubarch textsubbar textsubbreve textsubbridge textsubcircnum textsubgrave
    textsublhalfring textsubminus textsubplus textsubrhalfring textsubring textsubsquare
    textsubtilde textsubumlaut textsubw textsubwedge textsuperimposetilde textsyllabic
    texttoptiebar textturncommaabove textundertie textvbaraccent
"""
SMALL_LETTER_COMMANDS = frozenset("\\" + name for name in _SMALL_LETTERS.split())
LETTER_COMMANDS = SMALL_LETTER_COMMANDS | {"\\" + name for name in _OTHER_LETTERS.split()}


def _command(names: str) -> Rule[str]:
    """Most names start with `text`. Saying that once makes the pattern quicker to compile."""
    short = "|".join(name for name in names.split() if not name.startswith("text"))
    long = "|".join(name.removeprefix("text") for name in names.split() if name.startswith("text"))
    return regex(rf"\\(?:{short}|text(?:{long}))(?![A-Za-z])")


small_letter_command = _command(_SMALL_LETTERS)
other_letter_command = _command(_OTHER_LETTERS)
punctuation_command = _command(_PUNCTUATION)
named_accent = _command(_ACCENTS)
symbol_accent = seq("\\", char_in("`'^~=.\""))
accent = symbol_accent | named_accent
blank = char_in(UNICODE_BLANKS)
blanks = chars_in(UNICODE_BLANKS)
letter = regex(r"[^\W\d_]")
letter_command = small_letter_command | other_letter_command

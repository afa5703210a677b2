"""The commands that ADS writes (AASTeX, aas_macros.sty), and journals of MNRAS and REVTeX."""

from bibcomb.refiners._tex.arguments import KEPT, Argument
from bibcomb.refiners._tex.packages.others import roman
from bibcomb.refiners._tex.packages.package import Package, signs

# The commands, the journal's abbreviation and its name.
_JOURNALS = """
    aap astap | A&A | Astronomy and Astrophysics
    aapr | A&A Rev. | Astronomy and Astrophysics Review
    aaps | A&AS | Astronomy and Astrophysics Supplement Series
    aas | AAS Meeting Abstracts | American Astronomical Society Meeting Abstracts
    actaa | Acta Astron. | Acta Astronomica
    afz | Afz | Astrofizika
    aj | AJ | The Astronomical Journal
    ao applopt | Appl. Opt. | Applied Optics
    apj | ApJ | The Astrophysical Journal
    apjl apjlett | ApJL | The Astrophysical Journal Letters
    apjs apjsupp | ApJS | The Astrophysical Journal Supplement Series
    apl | Appl. Phys. Lett. | Applied Physics Letters
    aplett | Astrophys. Lett. | Astrophysical Letters
    apspr | Astrophys. Space Phys. Res. | Astrophysics and Space Physics Research
    apss | Ap&SS | Astrophysics and Space Science
    araa | ARA&A | Annual Review of Astronomy and Astrophysics
    arep | Astron. Rep. | Astronomy Reports
    aspc | ASP Conf. Ser. | Astronomical Society of the Pacific Conference Series
    azh | AZh | Astronomicheskii Zhurnal
    baas | BAAS | Bulletin of the American Astronomical Society
    bac | Bull. Astron. Inst. Czechosl. | Bulletin of the Astronomical Institutes of Czechoslovakia
    bain | Bull. Astron. Inst. Neth. | Bulletin of the Astronomical Institutes of the Netherlands
    caa | Chinese Astron. Astrophys. | Chinese Astronomy and Astrophysics
    cjaa | Chinese J. Astron. Astrophys. | Chinese Journal of Astronomy and Astrophysics
    dps | AAS/DPS Meeting Abstracts | AAS Division for Planetary Sciences Meeting Abstracts
    fcp | Fund. Cosmic Phys. | Fundamentals of Cosmic Physics
    gca | Geochim. Cosmochim. Acta | Geochimica et Cosmochimica Acta
    grl | Geophys. Res. Lett. | Geophysical Research Letters
    iaucirc | IAU Circ. | IAU Circular
    icarus | Icarus | Icarus
    jaavso | JAAVSO | Journal of the American Association of Variable Star Observers
    japa | J. Astrophys. Astron. | Journal of Astrophysics and Astronomy
    jcap | J. Cosmology Astropart. Phys. | Journal of Cosmology and Astroparticle Physics
    jcp | J. Chem. Phys. | Journal of Chemical Physics
    jgr | J. Geophys. Res. | Journal of Geophysical Research
    josa | J. Opt. Soc. Am. | Journal of the Optical Society of America
    josaa | J. Opt. Soc. Am. A | Journal of the Optical Society of America A
    josab | J. Opt. Soc. Am. B | Journal of the Optical Society of America B
    jqsrt | JQSRT | Journal of Quantitative Spectroscopy and Radiative Transfer
    jrasc | JRASC | Journal of the Royal Astronomical Society of Canada
    maps | M&PS | Meteoritics and Planetary Science
    memras | MmRAS | Memoirs of the Royal Astronomical Society
    memsai | Mem. Soc. Astron. Italiana | Memorie della Società Astronomica Italiana
    mnassa | MNASSA | Monthly Notes of the Astronomical Society of Southern Africa
    mnras | MNRAS | Monthly Notices of the Royal Astronomical Society
    na | New A | New Astronomy
    nar | New A Rev. | New Astronomy Reviews
    nat | Nature | Nature
    nphysa | Nucl. Phys. A | Nuclear Physics A
    pasa | PASA | Publications of the Astronomical Society of Australia
    pasj | PASJ | Publications of the Astronomical Society of Japan
    pasp | PASP | Publications of the Astronomical Society of the Pacific
    physrep | Phys. Rep. | Physics Reports
    physscr | Phys. Scr. | Physica Scripta
    planss | Planet. Space Sci. | Planetary and Space Science
    pra | Phys. Rev. A | Physical Review A
    prb | Phys. Rev. B | Physical Review B
    prc | Phys. Rev. C | Physical Review C
    prd | Phys. Rev. D | Physical Review D
    pre | Phys. Rev. E | Physical Review E
    prl | Phys. Rev. Lett. | Physical Review Letters
    procspie | Proc. SPIE | Proceedings of the SPIE
    psj | PSJ | The Planetary Science Journal
    qjras | QJRAS | Quarterly Journal of the Royal Astronomical Society
    rmp | Rev. Mod. Phys. | Reviews of Modern Physics
    rmxaa | Rev. Mexicana Astron. Astrofis. | Revista Mexicana de Astronomía y Astrofísica
    rnaas | RNAAS | Research Notes of the American Astronomical Society
    sci | Science | Science
    skytel | S&T | Sky and Telescope
    solphys | Sol. Phys. | Solar Physics
    sovast | Soviet Ast. | Soviet Astronomy
    ssr | Space Sci. Rev. | Space Science Reviews
    zap | ZAp | Zeitschrift für Astrophysik
"""
_ROWS = [row.strip().split(" | ") for row in _JOURNALS.strip().splitlines()]

# Each command, with its backslash, and the abbreviation that LaTeX prints for it.
JOURNAL_ABBREVIATIONS = {f"\\{name}": short for names, short, _ in _ROWS for name in names.split()}

AASTEX = Package(
    symbols={
        **{names: journal for names, _, journal in _ROWS},
        **signs("""
            sun Sun ☉  earth Earth ⊕  deg degr arcdeg °  arcmin ′  arcsec ″  micron μm  sq □
            la lesssim ≲  ga gtrsim ≳  fdg .°  farcm .′  farcs .″  fd .ᵈ  fh .ʰ  fm .ᵐ  fs .ˢ
            onehalf ½  onethird ⅓  twothirds ⅔  onequarter ¼  threequarters ¾  diameter ⌀
        """),
    },
    arguments={
        "ion": (Argument(after=" "), Argument(rewrite=lambda stage: roman(stage).upper())),
        "object objectname": (KEPT,),
    },
)

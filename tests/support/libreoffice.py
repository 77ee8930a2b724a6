"""Has LibreOffice open files and save them again, as a person would."""

import subprocess

from support.outside import need_program

_LOCALE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""
UTF_8, WINDOWS_1252 = 76, 1


def saved(paths, target, folder, *options, locale="en-US"):
    """The files in `folder` that LibreOffice makes of the paths. `target` is a suffix, or what `as_csv` gives."""
    profile = folder.parent / f"profile-{locale}"
    if not profile.exists():
        (profile / "user").mkdir(parents=True)
        (profile / "user" / "registrymodifications.xcu").write_text(_LOCALE.format(locale), "utf-8")
    arguments = [f"-env:UserInstallation={profile.as_uri()}", "--headless", *options, "--convert-to", target]
    subprocess.run(
        [need_program("soffice"), *arguments, "--outdir", folder, *paths], check=True, capture_output=True, timeout=900
    )
    return [folder / f"{path.stem}.{target.partition(':')[0]}" for path in paths]


def as_csv(separator=",", encoding=UTF_8):
    """Each cell is saved as it is shown, and has quotes only where it needs them."""
    return f"csv:Text - txt - csv (StarCalc):{ord(separator)},34,{encoding},1,,0,false,true,true"


def from_csv(separator=","):
    """Like Excel, it then looks for numbers, dates and truth values in every cell, also between quotes."""
    return f"--infilter=CSV:{ord(separator)},34,{UTF_8},1,,0,false,true"

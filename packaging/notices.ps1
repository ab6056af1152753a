# Writes the licence texts of all libraries in a program to artifacts/notices/PROJECT, from its restored packages. publish.ps1 calls it.
param([Parameter(Mandatory)] [string] $Project)

$ErrorActionPreference = 'Stop'
$assets = Get-Content "artifacts/obj/$Project/project.assets.json" -Raw | ConvertFrom-Json -AsHashtable
$cache = @($assets.packageFolders.Keys)[0]

# These packages give their licence only as a link.
$linked = @{ 'K4os.Compression.LZ4' = 'MIT' }

# These lack the copyright line that their licence asks to keep.
$copyrights = @{ 'ExcelDataReader' = 'Copyright (c) 2014 ExcelDataReader' }

function StandardText([string] $licence) {
    switch ($licence) {
        'MIT' { (Get-Content LICENSE -Raw) -replace '(?s)^.*?(?=Permission)' }
        'Apache-2.0' { Get-Content /usr/share/common-licenses/Apache-2.0 -Raw }
        default { Get-Content "packaging/licences/$licence.txt" -Raw }
    }
}

function Notice([string] $library) {
    $folder = Join-Path $cache $assets.libraries[$library].path
    $about = ([xml] (Get-Content "$folder/*.nuspec" -Raw)).package.metadata
    $files = Get-ChildItem $folder -File | Where-Object Name -Match '^(licen[cs]e|notice)'
    $licence = $about.license.InnerText ?? $linked[$about.id] ?? ($about.licenseUrl -match 'github.com/dotnet/' ? 'MIT' : $null)
    "==== $library, by $($about.authors)", ($about.copyright ?? $copyrights[$about.id]), ''
    $files ? ($files | Get-Content -Raw) : (StandardText ($licence ?? $(throw "The licence of $library is not known.")))
}

$libraries = @($assets.targets.Values)[0].GetEnumerator() | Where-Object { $_.Value.type -eq 'package' -and $_.Value.runtime } | ForEach-Object Key
$dotnet = Split-Path ((Get-Item (Get-Command dotnet).Source).ResolvedTarget)
$text = @($libraries | Sort-Object | ForEach-Object { Notice $_ })
$text += '==== The .NET runtime and ASP.NET Core', (Get-Content "$dotnet/LICENSE.txt", "$dotnet/ThirdPartyNotices.txt" -Raw)
$text | Set-Content (New-Item -Force "artifacts/notices/$Project/THIRD-PARTY-NOTICES.txt")

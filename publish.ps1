<#
.SYNOPSIS
Builds the Native AOT binary, the private network and the packages into artifacts/.

.EXAMPLE
dotnet tool restore && dotnet pwsh publish.ps1 -Runtime linux-arm64
#>
param(
    # One or both of linux-x64 and linux-arm64. The default is this machine's.
    [string[]] $Runtime,

    # Stop after the binaries.
    [switch] $NoPackages
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Set-Location $PSScriptRoot
$env:DOTNET_TieredPGO = 0 # See scripts/dotnet.sh.
$native = "linux-$([Runtime.InteropServices.RuntimeInformation]::OSArchitecture)".ToLowerInvariant()
$runtimes = $Runtime ? ($Runtime -split ',' | Select-Object -Unique) : @($native)
$quiet = '--nologo', '--verbosity', 'quiet'

[string[]] $tools = 'clang'
foreach ($target in $runtimes | Where-Object { $_ -ne $native }) {
    if ($target -ne 'linux-arm64') {
        throw "This machine can build $(($native, 'linux-arm64' | Select-Object -Unique) -join ' and '), not $target."
    }

    $tools += 'lld', 'gcc-aarch64-linux-gnu', 'binutils-aarch64-linux-gnu', 'libc6-dev-arm64-cross'
}

bash scripts/need.sh @tools
dotnet publish src/EdgeNode.DevNet @quiet --output artifacts/devnet
Write-Host 'Wrote artifacts/devnet/edgenode-devnet'

foreach ($target in $runtimes) {
    [string[]] $linking = @()
    if ($target -ne $native) {
        $linking += '-p:LinkerFlavor=lld', '-p:ObjCopyName=aarch64-linux-gnu-objcopy'
    }

    dotnet publish src/EdgeNode.Cli @quiet --runtime $target -p:Aot=true @linking --output "artifacts/publish/$target"
    install -D "artifacts/publish/$target/edgenode" "artifacts/$target/edgenode"
    Write-Host "Wrote artifacts/$target/edgenode"
}

if ($NoPackages) {
    return
}

$version = (Select-Xml -Path Directory.Build.props -XPath '//Version').Node.InnerText
'EdgeNode.Cli', 'EdgeNode.DevNet' | ForEach-Object { & packaging/notices.ps1 $_ }
$runtimes | ForEach-Object { bash packaging/build.sh $_ $version }
dotnet pack packaging/NuGet.slnf @quiet --output artifacts/packages

Get-ChildItem artifacts/packages -Exclude SHA256SUMS |
    ForEach-Object { "$((Get-FileHash $_).Hash.ToLowerInvariant())  $($_.Name)" } |
    Set-Content artifacts/packages/SHA256SUMS
Write-Host 'Wrote artifacts/packages'

<#
.SYNOPSIS
Builds the Native AOT binary, the private network and the packages into artifacts/.

.EXAMPLE
dotnet tool restore && dotnet pwsh publish.ps1 -Runtime linux-arm64
#>
param(
    [ValidateSet('linux-x64', 'linux-arm64')]
    [string] $Runtime = "linux-$([Runtime.InteropServices.RuntimeInformation]::OSArchitecture)".ToLowerInvariant(),

    # Stop after the binaries.
    [switch] $NoPackages
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
Set-Location $PSScriptRoot

$cross = $Runtime -ne "linux-$([Runtime.InteropServices.RuntimeInformation]::OSArchitecture)".ToLowerInvariant()
if ($cross -and $Runtime -ne 'linux-arm64') {
    throw 'linux-x64 can be built only on an x64 machine.'
}

$tools = @('clang') + ($cross ? @('lld', 'gcc-aarch64-linux-gnu', 'binutils-aarch64-linux-gnu', 'libc6-dev-arm64-cross') : @())
bash scripts/need.sh @tools

$linking = $cross ? @('-p:LinkerFlavor=lld', '-p:ObjCopyName=aarch64-linux-gnu-objcopy') : @()
dotnet publish src/EdgeNode.Cli --nologo --verbosity quiet --runtime $Runtime -p:Aot=true @linking --output "artifacts/$Runtime"
dotnet publish src/EdgeNode.DevNet --nologo --verbosity quiet --output artifacts/devnet
Write-Host "Wrote artifacts/$Runtime/edgenode and artifacts/devnet/edgenode-devnet."

global using System.CommandLine;
global using Cmrs.Cli.Writing;
